import java.util.concurrent.atomic.AtomicInteger;
import javax.realtime.AperiodicParameters;
import javax.realtime.AsyncEvent;
import javax.realtime.AsyncEventHandler;
import javax.realtime.AsynchronouslyInterruptedException;
import javax.realtime.BoundAsyncEventHandler;
import javax.realtime.Interruptible;
import javax.realtime.MemoryArea;
import javax.realtime.NoHeapRealtimeThread;
import javax.realtime.OneShotTimer;
import javax.realtime.ProcessingGroupParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;
import javax.realtime.ReleaseParameters;
import javax.realtime.Timed;
import javax.realtime.Timer;

/** A no-heap thread can make and use threads, handlers and timers, whatever its own maker had on the heap. */
public class NoHeapMakers extends Areas {
    static final RelativeTime SOON = new RelativeTime(1, 0);
    static final RelativeTime HOUR = new RelativeTime(3_600_000, 0);
    static final AtomicInteger RUNS = new AtomicInteger();
    static final Runnable COUNT = RUNS::incrementAndGet;

    public static void main(String[] args) {
        InheritableThreadLocal<Object> local = new InheritableThreadLocal<>();
        local.set(new Object());
        ThreadGroup group = new ThreadGroup("on the heap");
        Thread maker = new Thread(group, () -> Check.realtime(() -> {
            Thread.currentThread().setContextClassLoader(new ClassLoader() { });
            Check.finish(Check.noHeap(IMMORTAL, NoHeapMakers::inImmortal));
            Check.finish(Check.noHeap(A, NoHeapMakers::makeAll));
            B.enter(() -> Check.finish(new NoHeapRealtimeThread(null, null, null, B, null, Check.logic(() -> {
                makeAll();
                IMMORTAL.executeInArea(Check.logic(NoHeapMakers::inImmortal));
            }))));
        }));
        Check.finish(maker);
        Check.done();
    }

    static void inImmortal() throws InterruptedException {
        makeAll();
        runs("a plain thread", () -> Check.finish(new Thread(COUNT)));
    }

    static void makeAll() throws InterruptedException {
        MemoryArea here = RealtimeThread.getCurrentMemoryArea();
        runs("a no-heap thread", () -> Check.finish(new NoHeapRealtimeThread(null, null, null, here, null, COUNT)));
        runs("a real-time thread", () -> Check.finish(new RealtimeThread(null, null, null, null, null, COUNT)));
        runs("a member of a group", () -> {
            ProcessingGroupParameters group = new ProcessingGroupParameters(null, HOUR, HOUR, null, null, null);
            Check.finish(new NoHeapRealtimeThread(null, null, null, here, group, COUNT));
        });
        runs("a handler", () -> {
            AsyncEvent event = new AsyncEvent();
            event.addHandler(new BoundAsyncEventHandler(null, null, null, null, null, true, COUNT));
            event.fire();
        });
        runs("a miss handler", () -> {
            ReleaseParameters late = new AperiodicParameters(null, SOON, null, new AsyncEventHandler(true, COUNT));
            Check.finish(new NoHeapRealtimeThread(null, late, null, here, null, Check.logic(() -> Thread.sleep(5))));
        });

        Timer timer = new OneShotTimer(SOON, new AsyncEventHandler(true, COUNT));
        runs("a timer", timer::start);
        timer.destroy();

        runs("a Timed", () -> new Timed(SOON).doInterruptible(new Interruptible() {
            @Override
            public void run(AsynchronouslyInterruptedException e) throws AsynchronouslyInterruptedException {
                while (true) {
                    Thread.onSpinWait();
                }
            }

            @Override
            public void interruptAction(AsynchronouslyInterruptedException e) {
                COUNT.run();
            }
        }));
    }

    /** The action must lead to one run of {@link #COUNT}. */
    static void runs(String what, Check.Action action) throws InterruptedException {
        RUNS.set(0);
        Check.logic(action).run();
        for (int waited = 0; RUNS.get() == 0 && waited < 10_000; waited++) {
            Thread.sleep(1);
        }
        Check.equal(what, 1, RUNS.get());
    }
}
