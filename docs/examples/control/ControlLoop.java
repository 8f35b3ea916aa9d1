import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import javax.realtime.AsyncEventHandler;
import javax.realtime.LTMemory;
import javax.realtime.PeriodicParameters;
import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;
import javax.realtime.WaitFreeReadQueue;
import javax.realtime.WaitFreeWriteQueue;

/** Holds a motor at 1,000 rpm, from a periodic thread that never waits for its logger. */
public class ControlLoop extends RealtimeThread {
    static final int PERIOD_MILLIS = 20;
    static final int DEADLINE_MILLIS = 10;
    static final int RELEASES = 12;
    static final int ENTRIES = 8;
    static final double TARGET_RPM = 1000;

    /** A line of the log. Nothing made in the scope may outlive a release, so these go round between two queues. */
    static final class Entry {
        long millis;
        double rpm;
        double volts;
        int misses;
    }

    /** Stands in for the hardware. */
    static final class Motor {
        private double rpm;
        private int readings;

        /** Five samples, of which one is a spike. The sixth reading stalls beyond the deadline. */
        double[] sample() {
            long ready = System.nanoTime() + (++readings == 6 ? 25_000_000 : 0);
            while (System.nanoTime() < ready) {
                Thread.onSpinWait();
            }
            return new double[] {rpm - 1, rpm + 400, rpm, rpm + 1, rpm - 2};
        }

        void drive(double volts) {
            rpm += (100 * volts - rpm) / 2;
        }
    }

    /** More urgent than the loop, so it runs at the deadline, while the late release is still under way. */
    final class MissHandler extends AsyncEventHandler {
        MissHandler() {
            super(new PriorityParameters(31), null, null, null, null, false);
        }

        @Override
        public void handleAsyncEvent() {
            misses.incrementAndGet();
            schedulePeriodic();                     // a miss stops the releases until this call
        }
    }

    final Motor motor = new Motor();
    final LTMemory scratch = new LTMemory(16 * 1024);
    final WaitFreeReadQueue blank = new WaitFreeReadQueue(ENTRIES, false);
    final WaitFreeWriteQueue filled = new WaitFreeWriteQueue(ENTRIES);
    final AtomicInteger misses = new AtomicInteger();
    /** Made here, or the first release would pay for linking it. */
    final Runnable step = this::step;
    long startNanos;
    double integral;
    int dropped;

    ControlLoop() throws InterruptedException {
        super(new PriorityParameters(30));
        setName("control");
        setReleaseParameters(new PeriodicParameters(null, new RelativeTime(PERIOD_MILLIS, 0), null,
                new RelativeTime(DEADLINE_MILLIS, 0), null, new MissHandler()));
        for (int i = 0; i < ENTRIES; i++) {
            blank.write(new Entry());
        }
    }

    @Override
    public void run() {
        startNanos = System.nanoTime();
        for (int release = 0; release < RELEASES; release++) {
            scratch.enter(step);                    // leaving frees all that the step allocated
            waitForNextPeriod();
        }
    }

    void step() {
        double[] samples = motor.sample();
        Arrays.sort(samples);
        double rpm = samples[samples.length / 2];
        double error = TARGET_RPM - rpm;
        integral += error;
        double volts = 0.004 * error + 0.005 * integral;
        motor.drive(volts);
        log(rpm, volts);
    }

    /** If the logger has fallen behind, the line is lost and the loop goes on. */
    void log(double rpm, double volts) {
        if (blank.read() instanceof Entry entry) {
            entry.millis = (System.nanoTime() - startNanos + 500_000) / 1_000_000;
            entry.rpm = rpm;
            entry.volts = volts;
            entry.misses = misses.get();
            filled.write(entry);
        } else {
            dropped++;
        }
    }

    /** The main thread is the logger. It is a plain thread, so it runs only when the loop does not. */
    public static void main(String[] args) throws InterruptedException {
        ControlLoop loop = new ControlLoop();
        System.out.printf("%6s %6s %6s %6s%n", "ms", "rpm", "volts", "misses");
        loop.start();
        while (loop.isAlive() || !loop.filled.isEmpty()) {
            loop.join(2 * PERIOD_MILLIS);
            while (!loop.filled.isEmpty()) {
                Entry entry = (Entry) loop.filled.read();
                System.out.printf("%6d %6.0f %6.2f %6d%n", entry.millis, entry.rpm, entry.volts, entry.misses);
                loop.blank.write(entry);
            }
        }
        System.out.printf("%d lines dropped, %d bytes in the scope%n", loop.dropped, loop.scratch.memoryConsumed());
    }
}
