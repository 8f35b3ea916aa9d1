import static org.junit.Assert.assertEquals;

import java.util.concurrent.atomic.AtomicInteger;
import javax.realtime.PeriodicParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;
import org.junit.Test;

/** A JUnit test of real-time logic, for the virtual clock. */
public class PeriodTest {
    @Test
    public void anHourHasSixtyReleases() throws InterruptedException {
        AtomicInteger releases = new AtomicInteger();
        PeriodicParameters everyMinute = new PeriodicParameters(new RelativeTime(60_000, 0));
        RealtimeThread ticker = new RealtimeThread(null, everyMinute, null, null, null, () -> {
            do {
                releases.incrementAndGet();
            } while (RealtimeThread.waitForNextPeriod());
        });
        ticker.setDaemon(true);
        ticker.start();
        Thread.sleep(3_599_000);
        assertEquals(60, releases.get());
    }
}
