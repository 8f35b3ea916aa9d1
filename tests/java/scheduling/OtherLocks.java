import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;

/**
 * The locks of java.util.concurrent, and a class's initialisation, pass priority on as monitors do. A thread runs as
 * soon as it is the highest that is ready, so the order of the letters depends on no timing.
 */
public class OtherLocks extends Areas {
    static final StringBuffer ORDER = new StringBuffer(16);
    static final ReentrantLock LOCK = new ReentrantLock();
    static final Object MONITOR = new Object();

    static final class Slow {
        static final int SIZE;

        static {
            start(30, () -> ORDER.append(Slow.SIZE == 1 ? 'H' : '?'));
            middle();
            ORDER.append('L');
            SIZE = 1;
        }
    }

    public static void main(String[] args) {
        order("a lock's owner runs before a thread of middle priority", "LHMl", () -> direct(LOCK));
        order("a fair lock's too", "LHMl", () -> direct(new ReentrantLock(true)));
        order("a write lock's too", "LHMl", () -> direct(new ReentrantReadWriteLock().writeLock()));
        order("a scoped lock's too", "LHMl", () -> A.enter(() -> direct(new ReentrantLock())));
        order("an earlier waiter inherits in its turn", "LWHMl", OtherLocks::queued);
        order("a lock passes it on to a monitor", "LWHMl", OtherLocks::mixed);
        order("a signalled thread lends its priority", "LHMl", OtherLocks::signalled);
        order("a wait that times out lends no more", "HML", OtherLocks::timedOut);
        order("a class's initialiser inherits", "LHMl", () -> ORDER.append(Slow.SIZE == 1 ? 'l' : '?'));
        order("one that loses an inherited priority goes first in its level", "LP", OtherLocks::headOfLevel);
        Check.done();
    }

    static RealtimeThread start(int priority, Check.Action action) {
        RealtimeThread thread =
                new RealtimeThread(new PriorityParameters(priority), null, null, null, null, Check.logic(action));
        thread.start();
        return thread;
    }

    static void order(String what, String expected, Check.Action low) {
        ORDER.setLength(0);
        Check.join(start(11, low));
        Check.text(what, expected, ORDER);
    }

    static void middle() {
        start(20, () -> ORDER.append('M'));
    }

    static void wanting(Lock lock, int priority, char letter) {
        start(priority, () -> {
            lock.lock();
            ORDER.append(letter);
            lock.unlock();
        });
    }

    static void finish(Lock lock) {
        middle();
        ORDER.append('L');
        lock.unlock();
        ORDER.append('l');
    }

    static void direct(Lock lock) {
        lock.lock();
        wanting(lock, 30, 'H');
        finish(lock);
    }

    static void queued() {
        LOCK.lock();
        wanting(LOCK, 12, 'W');
        wanting(LOCK, 30, 'H');
        finish(LOCK);
    }

    static void mixed() {
        synchronized (MONITOR) {
            start(12, () -> {
                LOCK.lock();
                synchronized (MONITOR) {
                    ORDER.append('W');
                }
                LOCK.unlock();
            });
            wanting(LOCK, 30, 'H');
            middle();
            ORDER.append('L');
        }
        ORDER.append('l');
    }

    static void signalled() {
        Condition condition = LOCK.newCondition();
        start(30, () -> {
            LOCK.lock();
            condition.await();
            ORDER.append('H');
            LOCK.unlock();
        });
        LOCK.lock();
        condition.signal();
        finish(LOCK);
    }

    static void timedOut() {
        LOCK.lock();
        start(30, () -> ORDER.append(LOCK.tryLock(1, TimeUnit.MILLISECONDS) ? '?' : 'H'));
        middle();
        Timeline.work(5);
        ORDER.append('L');
        LOCK.unlock();
    }

    static void headOfLevel() throws InterruptedException {
        RealtimeThread peer;
        synchronized (MONITOR) {
            RealtimeThread waiter = start(20, () -> {
                synchronized (MONITOR) {
                    MONITOR.notify();
                }
            });
            peer = start(11, () -> ORDER.append('P'));
            start(30, () -> waiter.setPriority(1));
            ORDER.append('L');
        }
        peer.join();
    }
}
