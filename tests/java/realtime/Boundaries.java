import javax.realtime.IllegalAssignmentError;
import javax.realtime.ThrowBoundaryError;

/** Which exceptions can leave a scope. */
public class Boundaries extends Areas {
    static Object escaped;

    public static void main(String[] args) {
        Check.realtime(() -> {
            Throwable error = Check.raises("made in the scope", ThrowBoundaryError.class, () -> A.enter(() -> {
                throw new IllegalStateException(new String(new char[] {'w', 'h', 'y'}));
            }));
            scribble(A);
            Check.in("made in the caller's area", HEAP, error);
            Check.that("names the class", error.getMessage().contains("IllegalStateException"));
            Check.that("copies the message", error.getMessage().contains("why"));

            error = Check.raises("the VM's", IllegalAssignmentError.class, () -> A.enter(() -> escaped = new Object()));
            scribble(A);
            Check.that("keeps its trace", error.getStackTrace()[0].getClassName().equals("Boundaries"));

            A.enter(() -> {
                RuntimeException outer = new IllegalStateException();
                Check.same("made further out", outer, Check.raises("passes", outer.getClass(), () -> B.enter(() -> {
                    throw outer;
                })));
                Check.raises("an area that is not emptied", IllegalStateException.class, () -> HEAP.enter(() -> {
                    throw new IllegalStateException();
                }));
            });
        });
        Check.done();
    }
}
