/** Runtime.halt skips the hooks, and ends a thread that spins while it holds a monitor. */
public class ExitHalt {
    public static void main(String[] args) {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook")));
        Gate spinning = new Gate();
        new Thread(() -> {
            synchronized (ExitHalt.class) {
                spinning.open();
                while (true) {
                    Thread.onSpinWait();
                }
            }
        }).start();
        spinning.pass();
        System.out.println("halting");
        Runtime.getRuntime().halt(9);
    }
}
