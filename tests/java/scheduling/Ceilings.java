import javax.realtime.CeilingViolationException;
import javax.realtime.MonitorControl;
import javax.realtime.PriorityCeilingEmulation;
import javax.realtime.PriorityInheritance;

/** Priority ceilings, shown by the order of letters as in {@link Inheritance}. */
public class Ceilings extends Inheritance {
    static final Object GUARDED = new Object();
    static final MonitorControl AT_25 = PriorityCeilingEmulation.instance(25);

    public static void main(String[] args) {
        Check.same("the default", PriorityInheritance.instance(), MonitorControl.setMonitorControl(GUARDED, AT_25));
        Check.same("an object's own policy", AT_25, MonitorControl.getMonitorControl(GUARDED));
        order("the owner runs at the ceiling", "HLMl", at(11, () -> guarded(GUARDED)));
        order("a plain owner too", "HLMl", new Thread(() -> guarded(GUARDED)));
        order("wait gives up the boost", "MLml", at(11, Ceilings::waiting));
        Check.finish(at(26, Ceilings::violating));
        order("an inherited priority is no violation", "LH", at(11, () -> {
            synchronized (FIRST) {
                wanting(FIRST, 30);
                synchronized (GUARDED) {
                    ORDER.append('L');
                }
            }
        }));

        MonitorControl.setMonitorControl(AT_25);
        Object[] later = {new Object(), new int[1]};
        Check.same("the former default", AT_25, MonitorControl.setMonitorControl(PriorityInheritance.instance()));
        for (Object object : later) {
            order("new objects get the default", "HLMl", at(11, () -> guarded(object)));
        }
        Check.same("older ones do not", PriorityInheritance.instance(), MonitorControl.getMonitorControl(FIRST));
        MonitorControl.setMonitorControl(GUARDED, PriorityInheritance.instance());
        order("a ceiling can be lifted", "MHLl", at(11, () -> guarded(GUARDED)));
        Check.raises("out of range", IllegalArgumentException.class, () -> PriorityCeilingEmulation.instance(39));
        Check.raises("a plain priority", IllegalArgumentException.class, () -> PriorityCeilingEmulation.instance(10));
        Check.same("null changes nothing", AT_25, MonitorControl.setMonitorControl(later[0], null));
        Check.same("null changes nothing", AT_25, MonitorControl.getMonitorControl(later[0]));
        Check.same("nor the default", PriorityInheritance.instance(), MonitorControl.setMonitorControl(null));
        Check.raises("a policy of one's own", UnsupportedOperationException.class,
                () -> MonitorControl.setMonitorControl(new MonitorControl() { }));
        Check.done();
    }

    static void guarded(Object monitor) {
        synchronized (monitor) {
            middle();
            at(30, () -> ORDER.append('H')).start();
            ORDER.append('L');
        }
        ORDER.append('l');
    }

    static void waiting() throws InterruptedException {
        synchronized (GUARDED) {
            at(20, () -> {
                // It is still running when the waiter's time is up.
                for (long end = System.nanoTime() + 3_000_000; System.nanoTime() < end;) {
                    continue;
                }
                ORDER.append('M');
            }).start();
            GUARDED.wait(1);
            at(20, () -> ORDER.append('m')).start();
            ORDER.append('L');
        }
        ORDER.append('l');
    }

    static void violating() {
        Throwable thrown = Check.raises("a base priority above the ceiling", CeilingViolationException.class, () -> {
            synchronized (GUARDED) {
                ORDER.append('x');
            }
        });
        Check.equal("the caller's priority", 26, ((CeilingViolationException) thrown).getCallerPriority());
        Check.equal("the ceiling", 25, ((CeilingViolationException) thrown).getCeiling());
        Check.that("the monitor is not held", !Thread.holdsLock(GUARDED));
    }
}
