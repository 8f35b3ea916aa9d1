import javax.realtime.IllegalAssignmentError;

/** A refused store's message names the field or element, both areas and the rule. */
public class Messages extends Areas {
    static final class Holder {
        static Object global;
        Object field;
    }

    public static void main(String[] args) {
        Holder onHeap = new Holder();
        Object[] immortal = (Object[]) IMMORTAL.newArray(Object.class, 10);
        Check.realtime(() -> A.enter(() -> {
            Holder outer = new Holder();
            says(() -> onHeap.field = outer, "Holder.field", "the heap");
            says(() -> Holder.global = outer, "Holder.global", "immortal");
            says(() -> immortal[7] = outer, "element 7", "immortal");
            says(() -> System.arraycopy(new Object[] {null, outer}, 0, immortal, 3, 2), "element 4", "immortal");
            says(() -> Holder.class.getDeclaredField("field").set(onHeap, outer), "Holder.field", "the heap");
            B.enter(() -> {
                String message = says(() -> outer.field = new Object(), "Holder.field", SIZE + " bytes");
                Check.that("names both scopes", message.split("scope \\d+").length > 2);
            });
        }));
        Check.done();
    }

    static String says(Check.Action store, String slot, String area) {
        String message = Check.raises(slot, IllegalAssignmentError.class, store).getMessage();
        for (String part : new String[] {slot, area, "in scope ", "only in its own scope or one nested in it"}) {
            Check.that(message + " names " + part, message.contains(part));
        }
        return message;
    }
}
