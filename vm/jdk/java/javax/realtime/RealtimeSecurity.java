package javax.realtime;

/**
 * Decides whether a program may use the features that affect the whole application. This class allows everything. To
 * forbid something, override its check to throw, and pass an instance to {@link RealtimeSystem#setSecurityManager}.
 */
public class RealtimeSecurity {
    /** A policy that allows everything. */
    public RealtimeSecurity() {
    }

    /** Asked before a physical area or a raw accessor is made. */
    public void checkAccessPhysical() throws SecurityException {
    }

    /** Asked once it is known which bytes of its region a physical area or a raw accessor will cover. */
    public void checkAccessPhysicalRange(long base, long size) throws SecurityException {
    }

    /** Asked before a {@link PhysicalMemoryTypeFilter} is registered or removed. */
    public void checkSetFilter() throws SecurityException {
    }

    /** Asked before the default scheduler, or that of a schedulable object, is replaced. */
    public void checkSetScheduler() throws SecurityException {
    }

    /** Asked before the policy becomes the default one, or that of a monitor. */
    public void checkSetMonitorControl(MonitorControl policy) throws SecurityException {
    }

    /** Asked before a handler becomes a daemon or ceases to be one. */
    public void checkAEHSetDaemon() throws SecurityException {
    }
}
