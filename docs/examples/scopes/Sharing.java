import java.util.concurrent.atomic.AtomicInteger;
import javax.realtime.LTMemory;
import javax.realtime.RealtimeThread;

/** Threads meet at a scope's portal, each with a nested scope of its own. */
public class Sharing extends RealtimeThread {
    static final LTMemory SHARED = new LTMemory(64 * 1024);

    static void work() {
        AtomicInteger sum = (AtomicInteger) SHARED.getPortal();
        int[] scratch = {1, 2, 3};                  // in the worker's own scope
        System.out.println("sum " + sum.addAndGet(scratch[2]));
    }

    @Override
    public void run() {
        SHARED.enter(() -> {
            SHARED.setPortal(new AtomicInteger());
            for (int i = 0; i < 2; i++) {           // made in SHARED, so their scopes nest in it
                new RealtimeThread(null, null, null, new LTMemory(4096), null, Sharing::work).start();
            }
        });
        try {
            SHARED.join();                          // until the workers have left
        } catch (InterruptedException e) {
            return;
        }
        System.out.println("bytes in use " + SHARED.memoryConsumed());
    }

    public static void main(String[] args) {
        new Sharing().start();
    }
}
