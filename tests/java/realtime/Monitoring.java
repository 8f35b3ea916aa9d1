import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;
import javax.realtime.LTMemory;
import javax.realtime.RealtimeThread;

/** A plain thread asks about threads whose objects, names and locks are scoped, and keeps the answers. */
public class Monitoring {
    static final class Lock {
    }

    private static final ThreadMXBean BEAN = ManagementFactory.getThreadMXBean();
    private static volatile long waiterId;
    private static volatile long holderId;
    private static volatile int lockHash;
    private static volatile boolean released;
    private static volatile boolean done;

    public static void main(String[] args) throws Exception {
        answersOutliveTheScope();
        askingWhileScopesAreReused();
        deadlockInAScope();
        Check.done();
    }

    private static RealtimeThread scopedThread(String role, Check.Action action) {
        RealtimeThread thread = Check.thread(null, action);
        thread.setName(role + " in a scope");
        thread.setDaemon(true);
        return thread;
    }

    private static void pauseUntilReleased() {
        while (!released) {
            LockSupport.parkNanos(1_000_000);
        }
    }

    private static ThreadInfo awaitBlocked() throws InterruptedException {
        while (waiterId == 0 || BEAN.getThreadInfo(waiterId).getThreadState() != Thread.State.BLOCKED) {
            Thread.sleep(1);
        }
        return BEAN.getThreadInfo(waiterId, 8);
    }

    private static void answersOutliveTheScope() throws InterruptedException {
        LTMemory scope = new LTMemory(1 << 16);
        Thread founder = Check.thread(scope, () -> {
            Lock lock = new Lock();
            lockHash = System.identityHashCode(lock);
            Thread waiter = scopedThread("waiter", () -> {
                synchronized (lock) {
                    lock.notify();
                }
            });
            Thread holder = scopedThread("holder", () -> {
                synchronized (lock) {
                    waiter.start();
                    waiterId = waiter.getId();
                    pauseUntilReleased();
                }
            });
            holderId = holder.getId();
            Check.finish(holder);
            waiter.join();
        });
        founder.start();
        ThreadInfo info = awaitBlocked();
        ThreadInfo[] all = BEAN.dumpAllThreads(false, false);
        long[] ids = BEAN.getAllThreadIds();
        released = true;
        founder.join();
        Check.finish(Check.thread(scope, () -> Arrays.fill(new int[4096], -1)));

        Check.text("the name", "waiter in a scope", info.getThreadName());
        Check.text("the lock", "Monitoring$Lock@" + Integer.toHexString(lockHash), info.getLockInfo());
        Check.text("the lock's name", info.getLockInfo().toString(), info.getLockName());
        Check.text("its owner", "holder in a scope", info.getLockOwnerName());
        Check.equal("its owner's id", holderId, info.getLockOwnerId());
        Check.text("the trace", "Monitoring", info.getStackTrace()[0].getClassName());
        Check.that("a dump has scoped threads", Arrays.toString(all).contains("holder in a scope"));
        Check.that("so do the ids", Arrays.stream(ids).anyMatch(id -> id == holderId));
    }

    private static void askingWhileScopesAreReused() throws InterruptedException {
        LTMemory scope = new LTMemory(1 << 16);
        Runnable waits = Check.logic(() -> {
            Lock lock = new Lock();
            // This thread is the last in the scope if its creator has left meanwhile.
            scopedThread("brief", () -> Thread.sleep(1)).start();
            synchronized (lock) {
                lock.wait(1);
            }
        });
        Runnable overwrites = () -> Arrays.fill(new int[4096], -1);
        Thread worker = Check.thread(null, () -> {
            for (int round = 0; round < 30; round++) {
                scope.joinAndEnter(waits);
                scope.joinAndEnter(overwrites);
            }
            done = true;
        });
        worker.start();
        while (!done) {
            for (ThreadInfo info : BEAN.dumpAllThreads(false, false, 1)) {
                if (info.getThreadId() == worker.getId() && info.getLockInfo() != null) {
                    Check.text("the lock's class", "Monitoring$Lock", info.getLockInfo().getClassName());
                }
            }
            Thread.getAllStackTraces();
        }
        worker.join();
    }

    private static void deadlockInAScope() throws InterruptedException {
        waiterId = 0;
        Check.finish(Check.thread(new LTMemory(1 << 16), () -> {
            Lock first = new Lock();
            Lock second = new Lock();
            Thread waiter = scopedThread("waiter", () -> {
                synchronized (second) {
                    synchronized (first) {
                        Check.that("the waiter stays blocked", false);
                    }
                }
            });
            Thread holder = scopedThread("holder", () -> {
                synchronized (first) {
                    waiter.start();
                    Check.awaitIdle(waiter);
                    synchronized (second) {
                        Check.that("the holder stays blocked", false);
                    }
                }
            });
            holderId = holder.getId();
            waiterId = waiter.getId();
            holder.start();
        }));
        long[] stuck;
        while ((stuck = BEAN.findMonitorDeadlockedThreads()) == null) {
            Thread.sleep(1);
        }
        Arrays.sort(stuck);
        Check.text("both are found", Arrays.toString(new long[] {waiterId, holderId}), Arrays.toString(stuck));
    }
}
