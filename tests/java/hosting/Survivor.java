import atoll.spaces.CommonMemory;

/** Gets the monitor that only the end of Quitter frees, and carries on. */
public class Survivor {
    public static void main(String[] args) throws InterruptedException {
        synchronized (CommonMemory.instance().await("lock")) {
            Check.finish(new Thread(() -> System.out.println("still running")));
        }
    }
}
