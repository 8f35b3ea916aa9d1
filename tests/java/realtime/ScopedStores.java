import javax.realtime.LTMemory;

/** Stores an object of an outer scope into one of an inner scope, as often as the argument says. */
public class ScopedStores {
    Object field;

    public static void main(String[] args) {
        int stores = Integer.parseInt(args[0]);
        LTMemory inner = new LTMemory(1024);
        Check.finish(Check.thread(new LTMemory(1024), () -> {
            Object value = new Object();
            inner.enter(() -> {
                ScopedStores target = new ScopedStores();
                for (int i = 0; i < stores; i++) {
                    target.field = value;
                }
                Check.same("stored", value, target.field);
            });
        }));
        Check.done();
    }
}
