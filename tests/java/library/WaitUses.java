import java.util.concurrent.*;
import java.util.concurrent.locks.*;

/** Locks, futures and thread locals, used by one thread. */
public class WaitUses extends Opened {
    final ReentrantLock lock = new ReentrantLock(true);
    final ReentrantReadWriteLock readWrite = new ReentrantReadWriteLock();
    final CompletableFuture<String> future = new CompletableFuture<>();
    final FutureTask<String> task = new FutureTask<>(() -> "done");
    final SynchronousQueue<String> handOver = new SynchronousQueue<>();
    final ArrayBlockingQueue<String> queue = new ArrayBlockingQueue<>(1);
    final CyclicBarrier barrier = new CyclicBarrier(1);
    final Phaser phaser = new Phaser(1);
    final Exchanger<String> exchanger = new Exchanger<>();
    final ThreadLocal<int[]> count = ThreadLocal.withInitial(() -> new int[1]);

    @Override
    void use() throws Exception {
        lock.lock();
        lock.lock();
        Show.values("held", lock.isHeldByCurrentThread(), lock.getHoldCount());
        lock.unlock();
        lock.unlock();

        readWrite.writeLock().lock();
        readWrite.readLock().lock();
        readWrite.writeLock().unlock();
        Show.values("read", readWrite.getReadHoldCount(), lock.isLocked());
        readWrite.readLock().unlock();

        Show.thrown("future", () -> future.get(1, TimeUnit.MILLISECONDS));
        Show.thrown("exchange", () -> exchanger.exchange("given", 1, TimeUnit.MILLISECONDS));
        Show.thrown("phase", () -> phaser.awaitAdvanceInterruptibly(phaser.getPhase(), 1, TimeUnit.MILLISECONDS));
        Show.outcome("task", () -> task.get(1, TimeUnit.MILLISECONDS));
        task.run();
        Show.values("queues", handOver.poll(1, TimeUnit.MILLISECONDS), queue.poll(1, TimeUnit.MILLISECONDS),
                barrier.await(), phaser.arriveAndAwaitAdvance(), ++count.get()[0]);

        ThreadLocal<StringBuilder> local = new InheritableThreadLocal<>();
        local.set(new StringBuilder("own"));
        Show.values("local", local.get(), ThreadLocal.withInitial(StringBuilder::new).get().length());
        local.remove();
        Show.values("removed", local.get(), CompletableFuture.completedFuture(1).thenApply(it -> it + 1).join());
    }

    public static void main(String[] args) throws Exception {
        new WaitUses().useTwice();
    }
}
