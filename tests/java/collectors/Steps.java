import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;

/** Gives the VM everything that could make a step long. Usage: Steps LIVE_OBJECTS ARRAY_LENGTH DEPTH THREADS. */
public class Steps {
    static final List<Object> LIVE = new ArrayList<>();

    public static void main(String[] args) throws InterruptedException {
        int objects = Integer.parseInt(args[0]), length = Integer.parseInt(args[1]);
        int depth = Integer.parseInt(args[2]), threads = Integer.parseInt(args[3]);
        CountDownLatch parked = new CountDownLatch(threads);
        for (int i = 0; i < threads; i++) {
            Thread thread = new Thread(() -> sleepHolding(new Object(), parked));
            thread.setDaemon(true);
            thread.start();
        }
        parked.await();
        Object[] chain = null;
        for (int i = 0; i < objects; i++) {
            chain = new Object[] {chain, i % 50 == 0 ? new WeakReference<>(("name " + i).intern()) : null};
        }
        LIVE.add(chain);
        try {
            descend(depth, length, new Object());
        } catch (IllegalStateException e) {
            System.out.println("unwound");
        }
    }

    static void sleepHolding(Object held, CountDownLatch parked) {
        parked.countDown();
        try {
            Thread.sleep(Long.MAX_VALUE);
        } catch (InterruptedException e) {
            LIVE.add(held);
        }
    }

    static void descend(int depth, int length, Object held) {
        if (depth > 0) {
            descend(depth - 1, length, new Object[] {held});
            return;
        }
        for (int round = 0; round < 6; round++) {
            long[] numbers = new long[length];
            Object[] references = new Object[length];
            System.arraycopy(numbers, 0, numbers, 1, length - 1);
            LIVE.add(round % 3 == 0 ? references.clone() : numbers.clone().length);
            System.gc();
        }
        StackWalker.getInstance().forEach(frame -> { });
        throw new IllegalStateException();
    }
}
