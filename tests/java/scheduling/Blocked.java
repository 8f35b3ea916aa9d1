import javax.realtime.PeriodicParameters;
import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;

/** Two periodic threads: one waits 7 ms for a monitor, and the other 3 ms for a thread of its own priority. */
public class Blocked {
    static final Object MONITOR = new Object();

    public static void main(String[] args) {
        start("director", 35, () -> {
            periodic("locker", 30, () -> {
                synchronized (MONITOR) {
                    MONITOR.notify();
                }
            });
            periodic("patient", 32, () -> { });
            start("holder", 11, Blocked::hold);
            start("peer", 32, Blocked::hog);
        });
    }

    static void start(String name, int priority, Check.Action action) {
        Thread thread = new RealtimeThread(new PriorityParameters(priority), null, null, null, null, Check.logic(action));
        thread.setName(name);
        thread.start();
    }

    static void periodic(String name, int priority, Runnable step) {
        PeriodicParameters rate = new PeriodicParameters(new RelativeTime(20, 0));
        Thread thread = new RealtimeThread(new PriorityParameters(priority), rate, null, null, null, () -> {
            for (int release = 0; release < 4; release++) {
                step.run();
                RealtimeThread.waitForNextPeriod();
            }
        });
        thread.setName(name);
        thread.start();
    }

    static void hold() throws InterruptedException {
        synchronized (MONITOR) {
            Thread.sleep(27);
        }
    }

    static void hog() throws InterruptedException {
        Thread.sleep(58);
        long end = System.nanoTime() + 5_000_000;
        while (System.nanoTime() < end) {
            Thread.onSpinWait();
        }
        Thread.yield();
    }
}
