import javax.realtime.PeriodicParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;

/** Calls waitForNextPeriod as an instance method, in both ways that a compiler can. */
public class OldPeriodic extends RealtimeThread {
    OldPeriodic() {
        super(null, new PeriodicParameters(new RelativeTime(1000, 0)));
    }

    @Override
    public void run() {
        boolean met = waitForNextPeriod() & super.waitForNextPeriod();
        System.out.println(met + " after " + System.nanoTime() / 1_000_000_000 + " seconds");
    }

    public static void main(String[] args) {
        new OldPeriodic().start();
    }
}
