/** System.exit from a second thread: hooks run, other threads and finally blocks do not finish. */
public class ExitCall {
    public static void main(String[] args) {
        Runtime runtime = Runtime.getRuntime();
        Thread removed = new Thread(() -> System.out.println("removed hook"));
        runtime.addShutdownHook(removed);
        runtime.addShutdownHook(new Thread(() -> {
            System.out.println("hook");
            Show.thrown("too late for another", () -> runtime.addShutdownHook(new Thread()));
        }));
        Show.values("removed", runtime.removeShutdownHook(removed));
        new Thread(() -> {
            try {
                System.exit(256 + 7);
            } finally {
                System.out.println("finally in the caller");
            }
        }).start();
        try {
            new Gate().pass();
        } finally {
            System.out.println("finally in main");
        }
    }
}
