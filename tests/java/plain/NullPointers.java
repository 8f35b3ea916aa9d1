import java.util.Map;
import java.util.Objects;

/** The messages that say what was null, and the exceptions that have none. */
public class NullPointers {
    static NullPointers none;
    static Object nothing;
    static Object sink;

    int number;
    long wide;
    NullPointers nil;
    NullPointers next = this;
    NullPointers[] holes = new NullPointers[3];

    static String absent(int key, String[] path) {
        return null;
    }

    void variables(long padding, NullPointers parameter, int index, boolean reassign) {
        if (reassign) {
            index = 2;
            next.holes[index].number++;
        }
        parameter.number++;
    }

    static int length(String text) {
        return text.length();
    }

    public static void main(String[] args) {
        Show.message("getfield", () -> sink = none.number);
        Show.message("putfield", () -> none.wide = 1);
        Show.message("invokevirtual", () -> nothing.equals(""));
        Show.message("invokeinterface", () -> ((Map<?, ?>) nothing).get(1));
        Show.message("arraylength", () -> sink = ((int[]) nothing).length);
        Show.message("array load", () -> sink = ((boolean[]) nothing)[0]);
        Show.message("array store", () -> ((double[]) nothing)[0] = 1);
        Show.message("reference store", () -> ((Object[]) nothing)[0] = "");
        Show.message("unboxing", () -> sink = (Integer) nothing + 1);
        Show.message("athrow", () -> {
            throw (Error) nothing;
        });
        Show.message("monitorenter", () -> {
            synchronized (nothing) {
                sink = "entered";
            }
        });

        NullPointers root = new NullPointers();
        Show.message("path", () -> root.next.holes[root.number].number++);
        Show.message("long path", () -> root.next.next.next.next.next.nil.number++);
        Show.message("computed index", () -> root.holes[root.number + 1].number++);
        Show.message("new array", () -> (new String[1])[0].length());
        Show.message("result", () -> absent(1, args).length());
        Show.message("two origins", () -> (root.number == 0 ? none : root).number++);
        Show.message("parameter", () -> root.variables(0, null, 1, false));
        Show.message("this and a local", () -> root.variables(0, null, 1, true));
        Show.message("in the library", () -> new String((char[]) null));
        Show.message("after many calls", () -> {
            for (int i = 0; i <= 20_000; i++) {
                root.number += length(i < 20_000 ? "text" : null);
            }
        });

        Show.message("explicit", () -> Objects.requireNonNull(nothing));
        Show.message("explicit with a message", () -> Objects.requireNonNull(nothing, "given"));
        Show.message("native", () -> System.arraycopy(nothing, 0, args, 0, 0));
        try {
            none.number++;
        } catch (NullPointerException e) {
            Show.values("with a new stack trace", e.fillInStackTrace().getMessage());
        }
    }
}
