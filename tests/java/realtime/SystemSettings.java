import javax.realtime.AsyncEventHandler;
import javax.realtime.LTPhysicalMemory;
import javax.realtime.MonitorControl;
import javax.realtime.PhysicalMemoryManager;
import javax.realtime.PriorityCeilingEmulation;
import javax.realtime.PriorityInheritance;
import javax.realtime.PriorityScheduler;
import javax.realtime.RawMemoryAccess;
import javax.realtime.RealtimeSecurity;
import javax.realtime.RealtimeSystem;
import javax.realtime.RelativeTime;
import javax.realtime.Scheduler;

/** What RealtimeSystem reports, and what its security manager can forbid. */
public class SystemSettings extends Areas {
    static final class Strict extends RealtimeSecurity {
        @Override
        public void checkAccessPhysical() {
            throw new SecurityException();
        }

        @Override
        public void checkSetFilter() {
            throw new SecurityException();
        }

        @Override
        public void checkSetScheduler() {
            throw new SecurityException();
        }

        @Override
        public void checkSetMonitorControl(MonitorControl policy) {
            if (policy instanceof PriorityCeilingEmulation) {
                throw new SecurityException();
            }
        }

        @Override
        public void checkAEHSetDaemon() {
            throw new SecurityException();
        }
    }

    public static void main(String[] args) {
        Check.finish(Check.noHeap(A, SystemSettings::collector));
        locks();
        security();
        Check.done();
    }

    static void collector() {
        RelativeTime latency = RealtimeSystem.currentGC().getPreemptionLatency();
        Check.that("the collector has a latency", latency.compareTo(new RelativeTime()) > 0);
        latency.set(0);
        Check.that("which is a copy", !RealtimeSystem.currentGC().getPreemptionLatency().equals(latency));
    }

    static void locks() {
        Check.equal("locks are not counted", -1, RealtimeSystem.getConcurrentLocksUsed());
        Check.equal("nor limited", Integer.MAX_VALUE, RealtimeSystem.getMaximumConcurrentLocks());
        RealtimeSystem.setMaximumConcurrentLocks(8);
        RealtimeSystem.setMaximumConcurrentLocks(0);
        Check.equal("the hint is kept, and zero ignored", 8, RealtimeSystem.getMaximumConcurrentLocks());
        RealtimeSystem.setMaximumConcurrentLocks(4, true);
        Check.equal("a hard limit is a hint too", 4, RealtimeSystem.getMaximumConcurrentLocks());
    }

    static void security() {
        Check.same("the first policy", PriorityInheritance.instance(), RealtimeSystem.getInitialMonitorControl());
        Check.same("a manager from the start", RealtimeSecurity.class, RealtimeSystem.getSecurityManager().getClass());
        Check.raises("no manager", IllegalArgumentException.class, () -> RealtimeSystem.setSecurityManager(null));
        RealtimeSecurity strict = new Strict();
        RealtimeSystem.setSecurityManager(strict);
        forbidden("a second manager", () -> RealtimeSystem.setSecurityManager(new RealtimeSecurity()));
        Check.same("the first stays", strict, RealtimeSystem.getSecurityManager());

        forbidden("a physical area", () -> new LTPhysicalMemory(PhysicalMemoryManager.DMA, 4096));
        forbidden("raw memory", () -> new RawMemoryAccess(PhysicalMemoryManager.DMA, 8));
        forbidden("a filter", () -> PhysicalMemoryManager.removeFilter("flash"));
        forbidden("the scheduler", () -> Scheduler.setDefaultScheduler(PriorityScheduler.instance()));
        forbidden("a daemon", () -> new AsyncEventHandler().setDaemon(false));
        Object lock = new Object();
        forbidden("a ceiling", () -> MonitorControl.setMonitorControl(lock, PriorityCeilingEmulation.instance(20)));
        MonitorControl.setMonitorControl(lock, PriorityInheritance.instance());
    }

    static void forbidden(String what, Check.Action action) {
        Check.raises(what, SecurityException.class, action);
    }
}
