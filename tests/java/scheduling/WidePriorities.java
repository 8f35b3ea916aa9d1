import java.util.ArrayList;
import java.util.List;
import javax.realtime.CeilingViolationException;
import javax.realtime.MonitorControl;
import javax.realtime.OneShotTimer;
import javax.realtime.PriorityCeilingEmulation;
import javax.realtime.PriorityScheduler;

/** The range of priorities under {@code --max-priority}, whose value is the argument. */
public class WidePriorities extends Timeline {
    public static void main(String[] args) {
        int max = Integer.parseInt(args[0]);
        PriorityScheduler scheduler = PriorityScheduler.instance();
        Check.equal("highest", max, scheduler.getMaxPriority());
        Check.equal("lowest", 11, scheduler.getMinPriority());
        Check.equal("the norm", 11 + (max - 11) / 3, scheduler.getNormPriority());
        Check.raises("too high", IllegalArgumentException.class, () -> at(max + 1, null, null));
        levels(max);
        ceilings(max);

        // Only 265 shares its level with the helpers.
        int busy = Math.min(max, 264);
        scene("a timer fires while a high priority runs", "e30", () -> {
            OneShotTimer timer = new OneShotTimer(ms(10), null);
            start(at(busy, null, () -> {
                timer.start();
                work(30);
                mark(timer.isRunning() ? 'x' : 'e');
            }));
        });
        Check.done();
    }

    static void levels(int max) {
        List<Integer> ran = new ArrayList<>();
        Check.finish(at(max, null, () -> {
            for (int priority = 11; priority <= max; priority++) {
                at(priority, null, () -> ran.add(Thread.currentThread().getPriority())).start();
            }
        }));
        for (int priority = max; priority >= 11; priority--) {
            Check.equal("distinct levels run from the top down", priority, ran.get(max - priority));
        }
    }

    static void ceilings(int max) {
        Object lock = new Object();
        for (int ceiling : new int[] {11, max, max - 1}) {
            MonitorControl policy = PriorityCeilingEmulation.instance(ceiling);
            MonitorControl.setMonitorControl(lock, policy);
            Check.same("a ceiling is kept", policy, MonitorControl.getMonitorControl(lock));
        }
        Check.finish(at(max, null, () -> {
            Throwable thrown = Check.raises("a violation", CeilingViolationException.class, () -> {
                synchronized (lock) {
                    mark('x');
                }
            });
            Check.equal("the caller's priority", max, ((CeilingViolationException) thrown).getCallerPriority());
            Check.equal("the ceiling", max - 1, ((CeilingViolationException) thrown).getCeiling());
        }));
    }
}
