/** The program lasts until its last non-daemon thread ends, even by an exception. Then the hooks run. */
public class ExitLastThread {
    public static void main(String[] args) {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook")));
        Thread daemon = new Thread(new Gate()::pass);
        daemon.setDaemon(true);
        daemon.start();
        Thread main = Thread.currentThread();
        new Thread(() -> {
            Show.thrown("joining main", main::join);
            Show.values("after main", main.getState(), daemon.isAlive());
            throw new IllegalStateException("does not change the status");
        }).start();
    }
}
