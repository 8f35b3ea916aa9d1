import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;

/** Locks that outlive the scope, and locks inside it. Waits that time out make the thread join their queues. */
public class Locks {
    final ReentrantLock lock = new ReentrantLock();
    final Condition never = lock.newCondition();
    final ReentrantReadWriteLock readWrite = new ReentrantReadWriteLock();
    final StampedLock stamped = new StampedLock();
    final Semaphore empty = new Semaphore(0);
    final CountDownLatch closed = new CountDownLatch(1);

    static final Locks KEPT = new Locks();

    public static void main(String[] args) throws InterruptedException {
        KEPT.use();
        new Locks().use();
    }

    void use() throws InterruptedException {
        lock.lock();
        Show.values("condition", never.await(1, TimeUnit.MILLISECONDS), lock.getHoldCount());
        lock.unlock();
        excludes(readWrite.readLock(), readWrite.writeLock());
        excludes(stamped.asReadLock(), stamped.asWriteLock());
        excludes(stamped.asWriteLock(), stamped.asReadLock());
        Show.values("waits", empty.tryAcquire(1, TimeUnit.MILLISECONDS), closed.await(1, TimeUnit.MILLISECONDS));
        synchronized (this) {
            wait(1);
        }
    }

    static void excludes(Lock held, Lock wanted) throws InterruptedException {
        held.lock();
        Show.values("taken", wanted.tryLock(1, TimeUnit.MILLISECONDS));
        held.unlock();
    }
}
