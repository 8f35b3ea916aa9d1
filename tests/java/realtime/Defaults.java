import javax.realtime.AperiodicParameters;
import javax.realtime.AsyncEventHandler;
import javax.realtime.HighResolutionTime;
import javax.realtime.PeriodicParameters;
import javax.realtime.ProcessingGroupParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;
import javax.realtime.ReleaseParameters;
import javax.realtime.SporadicParameters;

/** The parameter objects that the API makes itself: defaults and clones. */
public class Defaults extends Areas {
    public static void main(String[] args) {
        Check.realtime(() -> A.enter(Defaults::defaults));
        Check.realtime(() -> A.enter(Defaults::clones));
        Check.done();
    }

    static void defaults() {
        RealtimeThread thread = new RealtimeThread();
        isDefault("a thread's release parameters", thread.getReleaseParameters());
        isDefault("a handler's", new AsyncEventHandler().getReleaseParameters());
        Check.that("are not shared", thread.getReleaseParameters() != new RealtimeThread().getReleaseParameters());

        thread.setReleaseParameters(new PeriodicParameters(new RelativeTime(10, 0)));
        B.enter(() -> thread.setReleaseParameters(null));
        isDefault("null in the setter", thread.getReleaseParameters());
    }

    static void isDefault(String what, ReleaseParameters release) {
        Check.same(what, AperiodicParameters.class, release.getClass());
        Check.in(what, A, release);
        Check.equal(what, Long.MAX_VALUE, release.getDeadline().getMilliseconds());
    }

    static void clones() {
        RelativeTime time = new RelativeTime(10, 0);
        PeriodicParameters periodic = new PeriodicParameters(time, time, time, time, null, null);
        SporadicParameters sporadic = new SporadicParameters(time);
        ProcessingGroupParameters group = new ProcessingGroupParameters(time, time, time, time, null, null);

        HEAP.executeInArea(() -> {
            PeriodicParameters copy = (PeriodicParameters) periodic.clone();
            areCopies(time, copy.getStart(), copy.getPeriod(), copy.getCost(), copy.getDeadline());
            areCopies(time, ((SporadicParameters) sporadic.clone()).getMinimumInterarrival());
            ProcessingGroupParameters other = (ProcessingGroupParameters) group.clone();
            areCopies(time, other.getStart(), other.getPeriod(), other.getCost(), other.getDeadline());
        });
    }

    static void areCopies(RelativeTime original, HighResolutionTime... copies) {
        for (HighResolutionTime copy : copies) {
            Check.that("a clone has equal times", original.equals(copy));
            Check.in("of its own", HEAP, copy);
        }
    }
}
