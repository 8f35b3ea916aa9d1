import javax.realtime.PriorityParameters;
import javax.realtime.PriorityScheduler;
import javax.realtime.RealtimeThread;
import javax.realtime.ReleaseParameters;

/** The range of priorities, how threads get and share them, and that the highest one runs. */
public class Priorities extends Areas {
    static volatile long progress;
    static volatile boolean stop;

    public static void main(String[] args) {
        PriorityScheduler scheduler = PriorityScheduler.instance();
        Check.equal("lowest", 11, scheduler.getMinPriority());
        Check.equal("highest", 38, scheduler.getMaxPriority());
        Check.equal("the default", 20, new RealtimeThread().getPriority());
        Check.equal("a plain thread's highest", 10, PriorityScheduler.getMaxPriority(Thread.currentThread()));
        Check.raises("too low", IllegalArgumentException.class, () -> at(10, null));
        Check.raises("too high", IllegalArgumentException.class, () -> at(39, null));
        Check.raises("an unknown kind of release", UnsupportedOperationException.class,
                () -> new RealtimeThread(null, new ReleaseParameters() { }));
        sharing();
        Check.finish(at(30, Priorities::inheriting));
        Check.finish(at(30, () -> outranks(at(29, Priorities::spin))));
        Check.finish(at(11, () -> outranks(new Thread(Priorities::spin))));
        Check.done();
    }

    static RealtimeThread at(int priority, Check.Action action) {
        return new RealtimeThread(new PriorityParameters(priority), null, null, null, null, Check.logic(action));
    }

    static void sharing() {
        PriorityParameters shared = new PriorityParameters(15);
        RealtimeThread first = new RealtimeThread(shared);
        RealtimeThread second = new RealtimeThread(shared);
        RealtimeThread third = new RealtimeThread(shared);
        shared.setPriority(16);
        Check.that("all follow", first.getPriority() == 16 && second.getPriority() == 16 && third.getPriority() == 16);
        Check.raises("out of range while in use", IllegalArgumentException.class, () -> shared.setPriority(5));
        second.setPriority(38);
        Check.equal("one alone", 38, ((PriorityParameters) second.getSchedulingParameters()).getPriority());
        shared.setPriority(17);
        Check.that("the others", first.getPriority() == 17 && second.getPriority() == 38 && third.getPriority() == 17);
        second.setSchedulingParameters(shared);
        Check.equal("joined again", 17, second.getPriority());
        Check.raises("out of range", IllegalArgumentException.class, () -> second.setPriority(39));
    }

    static void inheriting() {
        RealtimeThread child = new RealtimeThread();
        Check.equal("the creator's", 30, child.getPriority());
        child.setPriority(12);
        Check.equal("was a copy", 30, Thread.currentThread().getPriority());
        Check.equal("a plain child gets its group's highest", 10, new Thread().getPriority());
        A.enter(() -> Check.in("copied into the child's area", A, new RealtimeThread().getSchedulingParameters()));
    }

    static void spin() {
        while (!stop) {
            progress++;
        }
    }

    /** The caller takes the processor from the other thread on waking, and keeps it for many time slices. */
    static void outranks(Thread lower) throws InterruptedException {
        stop = false;
        progress = 0;
        lower.start();
        while (progress == 0) {
            Thread.sleep(1);
        }
        long before = progress;
        for (long start = System.nanoTime(); System.nanoTime() - start < 50_000_000;) {
            Thread.yield();
        }
        Check.equal("the lower thread stood still", before, progress);
        stop = true;
        lower.join();
    }
}
