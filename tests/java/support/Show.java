import java.util.Arrays;

/** Prints labelled results. It uses no lambda or concatenation itself, so that a fault in those stays local. */
final class Show {
    interface Action {
        void run() throws Throwable;
    }

    interface Result {
        Object get() throws Throwable;
    }

    private Show() {
    }

    /** Prints one line. Arrays are printed by content. */
    static void values(String label, Object... values) {
        System.out.print(label);
        System.out.print(' ');
        System.out.println(Arrays.deepToString(values));
    }

    /** Prints the classes of what the action throws and of its causes. */
    static void thrown(String label, Action action) {
        StringBuilder line = new StringBuilder(label);
        try {
            action.run();
            line.append(" throws nothing");
        } catch (Throwable thrown) {
            line.append(chain(thrown));
        }
        System.out.println(line);
    }

    /** Prints the result, or else the classes of what is thrown and of its causes. */
    static void outcome(String label, Result result) {
        try {
            values(label, result.get());
        } catch (Throwable thrown) {
            System.out.println(label.concat(chain(thrown)));
        }
    }

    private static String chain(Throwable thrown) {
        StringBuilder line = new StringBuilder();
        for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
            line.append(cause == thrown ? " throws " : " from ").append(cause.getClass().getName());
        }
        return line.toString();
    }

    /** Prints what the action throws, with its message. */
    static void message(String label, Action action) {
        try {
            action.run();
            values(label, "nothing thrown");
        } catch (Throwable thrown) {
            values(label, thrown);
        }
    }
}
