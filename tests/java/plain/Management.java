import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;
import java.lang.management.MonitorInfo;
import java.lang.management.RuntimeMXBean;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import javax.management.ObjectName;

/** The management beans that libraries probe. */
public class Management {
    public static void main(String[] args) throws Exception {
        RuntimeMXBean runtime = ManagementFactory.getRuntimeMXBean();
        System.out.println(runtime.getPid() == ProcessHandle.current().pid());
        System.out.println(runtime.getName().startsWith(runtime.getPid() + "@"));
        System.out.println(runtime.getStartTime() <= System.currentTimeMillis() && runtime.getUptime() >= 0);
        System.out.println(runtime.getInputArguments() != null && runtime.getSpecVersion().equals("17"));
        System.out.println(ManagementFactory.getClassLoadingMXBean().getLoadedClassCount() > 100);
        System.out.println(ManagementFactory.getOperatingSystemMXBean().getAvailableProcessors());
        memory();
        threads();
        times();
        heldMonitors(new StringBuilder());
        ObjectName system = new ObjectName("java.lang:type=OperatingSystem");
        System.out.println(ManagementFactory.getPlatformMBeanServer().getAttribute(system, "Name"));
    }

    static long collections() {
        return ManagementFactory.getGarbageCollectorMXBeans().stream()
                .mapToLong(GarbageCollectorMXBean::getCollectionCount).sum();
    }

    static void memory() {
        MemoryUsage heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage();
        System.out.println(heap.getUsed() <= heap.getCommitted() && heap.getMax() == Runtime.getRuntime().maxMemory());
        System.out.println(ManagementFactory.getMemoryPoolMXBeans().stream().map(MemoryPoolMXBean::getType)
                .anyMatch(MemoryType.HEAP::equals));
        long before = collections();
        System.gc();
        System.out.println(collections() > before);
    }

    static void threads() throws InterruptedException {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        System.out.println(threads.findMonitorDeadlockedThreads() == null);
        System.out.println(threads.getCurrentThreadCpuTime() > 0);
        int before = threads.getThreadCount();
        Object left = new Object(), right = new StringBuilder();
        CountDownLatch bothHold = new CountDownLatch(2);
        Thread[] pair = {locker("first", left, right, bothHold), locker("second", right, left, bothHold)};
        while (pair[0].getState() != Thread.State.BLOCKED || pair[1].getState() != Thread.State.BLOCKED
                || threads.findMonitorDeadlockedThreads() == null) {
            Thread.sleep(1);
        }
        System.out.println(threads.getThreadCount() - before + " " + (threads.getPeakThreadCount() > before));
        long[] stuck = threads.findMonitorDeadlockedThreads();
        Arrays.sort(stuck);
        System.out.println(Arrays.equals(stuck, Arrays.stream(threads.findDeadlockedThreads()).sorted().toArray()));
        for (ThreadInfo info : threads.getThreadInfo(stuck, 1)) {
            System.out.println(info.getThreadName() + " " + info.getThreadState() + " on "
                    + info.getLockInfo().getClassName() + " of " + info.getLockOwnerName() + " in "
                    + info.getStackTrace()[0].getClassName());
        }
        System.out.println(threads.getThreadInfo(Long.MAX_VALUE));
    }

    /** The loop is there to be compiled. */
    static synchronized void heldMonitors(Object outer) {
        long[] self = {Thread.currentThread().getId()};
        synchronized (self) {
            self[0] += 0;
        }
        synchronized (outer) {
            synchronized (new StringBuffer()) {
                for (int turn = 0; turn < 20_000; turn++) {
                    if (turn == 19_999) {
                        showMonitors(self);
                    }
                }
            }
        }
    }

    static void showMonitors(long[] ids) {
        ThreadInfo info = ManagementFactory.getThreadMXBean().getThreadInfo(ids, true, false)[0];
        for (MonitorInfo held : info.getLockedMonitors()) {
            System.out.println("holds " + held.getClassName() + " in " + held.getLockedStackFrame().getMethodName());
        }
    }

    static void times() throws InterruptedException {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        long main = Thread.currentThread().getId();
        System.out.println("untimed " + threads.getThreadInfo(main).getWaitedTime());
        threads.setThreadContentionMonitoringEnabled(true);
        Thread.sleep(50);
        System.out.println("waited " + (threads.getThreadInfo(main).getWaitedTime() >= 40));

        // The worker spins until this thread has seen its time pass a mark.
        Thread worker = new Thread(() -> {
            while (!Thread.interrupted()) {
                Thread.onSpinWait();
            }
        });
        worker.start();
        while (threads.getThreadUserTime(worker.getId()) < 20_000_000) {
            Thread.sleep(1);
        }
        System.out.println("worked " + (threads.getThreadCpuTime(worker.getId()) >= 10_000_000));
        worker.interrupt();
        worker.join();
        System.out.println("unknown " + threads.getThreadCpuTime(Long.MAX_VALUE));
        threads.setThreadCpuTimeEnabled(false);
        System.out.println("disabled " + threads.getCurrentThreadCpuTime());
        ManagementFactory.getMemoryMXBean().setVerbose(false);
        ManagementFactory.getClassLoadingMXBean().setVerbose(false);
    }

    static Thread locker(String name, Object first, Object second, CountDownLatch bothHold) {
        Thread thread = new Thread(() -> {
            synchronized (first) {
                bothHold.countDown();
                while (bothHold.getCount() > 0) Thread.yield();
                synchronized (second) {
                    System.out.println("not deadlocked");
                }
            }
        }, name);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }
}
