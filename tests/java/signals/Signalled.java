/** Sends its own process the named signals, one a moment after the other, and then sleeps. */
public class Signalled {
    public static void main(String[] args) throws Exception {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("the hook ran")));
        for (String signal : args) {
            new ProcessBuilder("sh", "-c", "kill -" + signal + " $PPID").start().waitFor();
            Thread.sleep(300);
        }
        Thread.sleep(Long.MAX_VALUE);
    }
}
