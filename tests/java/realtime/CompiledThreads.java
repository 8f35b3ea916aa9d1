import javax.realtime.AsyncEventHandler;
import javax.realtime.AsynchronouslyInterruptedException;
import javax.realtime.CeilingViolationException;
import javax.realtime.Interruptible;
import javax.realtime.MonitorControl;
import javax.realtime.OneShotTimer;
import javax.realtime.PriorityCeilingEmulation;
import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;

/**
 * Scheduling on the real clock, where code can be compiled. Only the order of events is checked, which priorities
 * decide however slow the machine is. A loop that could not be pre-empted would never end.
 */
public class CompiledThreads {
    private static final StringBuffer ORDER = new StringBuffer();
    private static volatile boolean stop;
    private static volatile boolean holds;

    public static void main(String[] args) {
        scene("a release pre-empts a loop", "hl", CompiledThreads::preemption);
        scene("a timer's handler does too", "hl", CompiledThreads::timer);
        scene("the holder inherits a priority", "lhm", CompiledThreads::inheritance);
        scene("a ceiling keeps others out", "lm", CompiledThreads::ceiling);
        scene("an interrupt ends a loop", "i", CompiledThreads::interrupt);
        Check.done();
    }

    /** Runs the action in a thread above all that it starts. */
    private static void scene(String what, String expected, Check.Action action) {
        ORDER.setLength(0);
        stop = false;
        holds = false;
        Check.finish(at(35, action));
        Check.text(what, expected, ORDER);
    }

    private static RealtimeThread at(int priority, Check.Action action) {
        return new RealtimeThread(new PriorityParameters(priority), null, null, null, null, Check.logic(action));
    }

    private static Thread started(int priority, Check.Action action) {
        Thread thread = at(priority, action);
        thread.start();
        return thread;
    }

    private static void spin() {
        holds = true;
        while (!stop) {
            continue;
        }
        ORDER.append('l');
    }

    private static void awaitSpinning() throws InterruptedException {
        while (!holds) {
            Thread.sleep(1);
        }
    }

    private static void stopSpinning() {
        stop = true;
        ORDER.append('h');
    }

    private static void preemption() throws InterruptedException {
        Thread low = started(15, CompiledThreads::spin);
        awaitSpinning();
        stopSpinning();
        low.join();
    }

    private static void timer() throws InterruptedException {
        Thread low = started(15, CompiledThreads::spin);
        awaitSpinning();
        Runnable logic = CompiledThreads::stopSpinning;
        AsyncEventHandler handler = new AsyncEventHandler(new PriorityParameters(25), null, null, null, null, logic);
        new OneShotTimer(new RelativeTime(5, 0), handler).start();
        low.join();
    }

    private static Thread spinningIn(Object lock) throws InterruptedException {
        Thread low = started(15, () -> {
            synchronized (lock) {
                spin();
            }
        });
        awaitSpinning();
        return low;
    }

    private static void inheritance() throws InterruptedException {
        Object lock = new Object();
        Thread low = spinningIn(lock);
        Thread high = started(30, () -> {
            synchronized (lock) {
                ORDER.append('h');
            }
        });
        Check.awaitIdle(high);
        Thread middle = started(20, () -> ORDER.append('m'));
        Thread.sleep(5);
        stop = true;
        middle.join();
        low.join();
    }

    private static void ceiling() throws InterruptedException {
        Object lock = new Object();
        MonitorControl.setMonitorControl(lock, PriorityCeilingEmulation.instance(25));
        Check.raises("a thread above the ceiling", CeilingViolationException.class, () -> {
            synchronized (lock) {
                ORDER.append('!');
            }
        });
        Thread low = spinningIn(lock);
        Thread middle = started(20, () -> ORDER.append('m'));
        Thread.sleep(5);
        stop = true;
        middle.join();
        low.join();
    }

    private static void interrupt() throws InterruptedException {
        AsynchronouslyInterruptedException interrupt = new AsynchronouslyInterruptedException();
        Thread low = started(15, () -> interrupt.doInterruptible(new Interruptible() {
            @Override
            public void run(AsynchronouslyInterruptedException exception) throws AsynchronouslyInterruptedException {
                holds = true;
                while (!stop) {
                    continue;
                }
            }

            @Override
            public void interruptAction(AsynchronouslyInterruptedException exception) {
                ORDER.append('i');
            }
        }));
        awaitSpinning();
        interrupt.fire();
        low.join();
    }
}
