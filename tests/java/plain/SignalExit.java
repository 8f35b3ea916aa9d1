/** SIGTERM runs the shutdown hooks, and the status tells of the signal. */
public class SignalExit {
    public static void main(String[] args) throws Exception {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("the hook ran")));
        System.out.println("waiting");
        new ProcessBuilder("sh", "-c", "kill -TERM $PPID").start();
        Thread.sleep(Long.MAX_VALUE);
    }
}
