/** An exception out of main is printed and gives status 1, after the other threads and the hooks. */
public class ExitUncaught {
    public static void main(String[] args) {
        System.setErr(System.out);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook")));
        Thread main = Thread.currentThread();
        new Thread(() -> Show.thrown("joining main", main::join)).start();
        throw new IllegalStateException("out of main", new Error("its cause"));
    }
}
