import java.io.PrintWriter;
import java.io.StringWriter;

/** The exceptions that instructions raise, which of two comes first, and their messages. */
public class Faults {
    static Faults nothing;
    static int[] noInts;
    static int minusOne = -1;
    static Object sink;

    int number;
    Object reference;

    void virtual() {
    }

    private void hidden() {
    }

    public static void main(String[] args) {
        Show.thrown("getfield", () -> sink = nothing.number);
        Show.thrown("putfield", () -> nothing.number = 1);
        Show.thrown("putfield of a reference", () -> nothing.reference = "");
        Show.thrown("invokevirtual", () -> nothing.virtual());
        Show.thrown("a private call", () -> nothing.hidden());
        Show.thrown("invokeinterface", () -> ((Runnable) nothing).run());
        Show.thrown("arraylength", () -> sink = noInts.length);
        Show.thrown("null before bounds", () -> noInts[minusOne] = 0);
        Show.thrown("unboxing", () -> minusOne = (Integer) (Object) nothing);
        Show.thrown("monitorenter", () -> {
            synchronized (nothing) {
                sink = "entered";
            }
        });
        Show.thrown("a writer's lock", () -> new PrintWriter(new StringWriter()) {{ lock = null; }}.format(""));
        Object[] strings = new String[2];
        Show.message("below", () -> sink = strings[minusOne]);
        Show.message("above", () -> (new long[3])[3] = 1);
        Show.message("far above", () -> sink = (new byte[100])[Integer.MAX_VALUE]);
        Show.message("bounds before type", () -> strings[2] = 1);
        Show.message("element type", () -> strings[0] = 1);
        Show.message("negative length", () -> sink = new int[minusOne]);
        Show.message("negative inner length", () -> sink = new String[0][minusOne]);
        Show.message("cast in the library", () -> sink = (Integer) (Object) "text");
        Show.message("cast across loaders", () -> sink = (String) (Object) new Faults());
        Show.message("cast of an array", () -> sink = (long[]) (Object) new int[0]);
        Show.message("clone", () -> sink = new Faults().clone());
        Show.message("notify", () -> strings.notify());
        Show.message("negative wait", () -> Thread.sleep(minusOne));
        Show.message("copy past the source", () -> System.arraycopy(new int[2], 1, new int[9], 0, 2));
        Show.message("copy past the target", () -> System.arraycopy(strings, 0, strings, 1, 2));
        Show.message("copy a negative length", () -> System.arraycopy(new int[2], 0, new int[2], 0, minusOne));
        Show.message("copy across types", () -> System.arraycopy(new int[1], 0, new long[1], 0, 1));
        Show.message("copy from no array", () -> System.arraycopy("text", 0, strings, 0, 0));
    }
}
