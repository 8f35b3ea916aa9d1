import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.RecursiveTask;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** java.util.concurrent: pools, futures, queues, locks, atomics and parking. */
public class Concurrency {
    static final int WORKERS = 4;
    static int guarded;

    static final class Sum extends RecursiveTask<Long> {
        private static final long serialVersionUID = 1L;
        final int from;
        final int to;

        Sum(int from, int to) {
            this.from = from;
            this.to = to;
        }

        @Override
        protected Long compute() {
            if (to - from == 1) {
                return (long) from * from;
            }
            Sum left = new Sum(from, (from + to) / 2);
            left.fork();
            return new Sum(left.to, to).compute() + left.join();
        }
    }

    public static void main(String[] args) throws Exception {
        ExecutorService pool = Executors.newFixedThreadPool(WORKERS);
        contend(pool);
        queue(pool);
        futures(pool);
        pool.shutdown();
        Show.values("pool", pool.awaitTermination(5, TimeUnit.MINUTES), new ForkJoinPool(3).invoke(new Sum(0, 500)));
        ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
        long start = System.nanoTime();
        Show.values("never early", timer.schedule(System::nanoTime, 20, TimeUnit.MILLISECONDS).get() - start >= 2e7);
        timer.shutdown();
        parking();
    }

    static void contend(ExecutorService pool) throws Exception {
        ConcurrentHashMap<Integer, Integer> counts = new ConcurrentHashMap<>();
        ConcurrentSkipListSet<Integer> seen = new ConcurrentSkipListSet<>();
        AtomicReferenceArray<String> texts = new AtomicReferenceArray<>(100);
        AtomicLong atomic = new AtomicLong();
        LongAdder adder = new LongAdder();
        ReentrantReadWriteLock lock = new ReentrantReadWriteLock(true);
        CyclicBarrier together = new CyclicBarrier(WORKERS);
        List<Callable<Integer>> tasks = new ArrayList<>();
        for (int worker = 0; worker < WORKERS; worker++) {
            tasks.add(() -> {
                int arrival = together.await();
                for (int i = 0; i < 300; i++) {
                    counts.merge(i % 30, 1, Integer::sum);
                    seen.add(i * WORKERS + arrival);
                    texts.updateAndGet(i % 100, text -> text == null ? "x" : text.concat("x"));
                    atomic.addAndGet(1L << 32);
                    adder.increment();
                    lock.writeLock().lock();
                    guarded++;
                    lock.writeLock().unlock();
                }
                return arrival;
            });
        }
        int arrivals = 0;
        for (Future<Integer> future : pool.invokeAll(tasks)) {
            arrivals += future.get();
        }
        Show.values("contended", arrivals, new TreeMap<>(counts), seen.size(), texts.get(99), atomic, adder, guarded);
    }

    static void queue(ExecutorService pool) throws Exception {
        BlockingQueue<Integer> queue = new ArrayBlockingQueue<>(2);
        Future<Long> consumer = pool.submit(() -> {
            long hash = 0;
            for (int item = queue.take(); item >= 0; item = queue.take()) {
                hash = hash * 31 + item;
            }
            return hash;
        });
        for (int item = 200; item >= -1; item--) {
            queue.put(item);
        }
        Show.values("queue", consumer.get(), queue.poll(2, TimeUnit.MILLISECONDS),
                new Semaphore(0).tryAcquire(2, TimeUnit.MILLISECONDS));
    }

    static void futures(ExecutorService pool) throws Exception {
        CompletableFuture<Integer> six = CompletableFuture.supplyAsync(() -> 6, pool);
        Show.values("composed", six.thenCombineAsync(six.thenApply(n -> n + 1), (a, b) -> a * b).get());
        Show.thrown("failed", () -> six.thenApplyAsync(n -> n / (n - 6), pool).get());
        CountDownLatch started = new CountDownLatch(1);
        Future<?> endless = pool.submit(() -> {
            started.countDown();
            return new ArrayBlockingQueue<>(1).take();
        });
        started.await();
        Show.thrown("timed out", () -> endless.get(2, TimeUnit.MILLISECONDS));
        Show.values("cancelled", endless.cancel(true));
    }

    static void parking() throws InterruptedException {
        LockSupport.unpark(Thread.currentThread());
        LockSupport.park();
        LockSupport.parkUntil(System.currentTimeMillis() + 2);
        Thread parker = new Thread(() -> {
            while (!Thread.currentThread().isInterrupted()) {
                LockSupport.park("blocker");
            }
        });
        parker.start();
        while (LockSupport.getBlocker(parker) == null) {
            Thread.sleep(1);
        }
        parker.interrupt();
        parker.join();
        Show.values("parked", LockSupport.getBlocker(parker), parker.getState());
    }
}
