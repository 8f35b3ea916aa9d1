import javax.realtime.AperiodicParameters;
import javax.realtime.ArrivalTimeQueueOverflowException;
import javax.realtime.AsyncEvent;
import javax.realtime.MITViolationException;
import javax.realtime.ReleaseParameters;
import javax.realtime.SporadicParameters;

/** The four policies for a full queue of arrivals, and the four for a firing that comes too soon. */
public class Policies extends Timeline {
    public static void main(String[] args) {
        SporadicParameters defaults = new SporadicParameters(ms(5));
        Check.same("by default", SporadicParameters.mitViolationSave, defaults.getMitViolationBehavior());
        Check.same("by default", AperiodicParameters.arrivalTimeQueueOverflowSave,
                defaults.getArrivalTimeQueueOverflowBehavior());
        Check.that("the default deadline", defaults.getDeadline().equals(ms(5)));
        Check.equal("no deadline", Long.MAX_VALUE, new AperiodicParameters().getDeadline().getMilliseconds());
        Check.raises("an unknown policy", IllegalArgumentException.class, () -> defaults.setMitViolationBehavior("X"));
        Check.raises("a negative length", IllegalArgumentException.class,
                () -> defaults.setInitialArrivalTimeQueueLength(-1));

        // Releases take 100 and have 150. The second firing fills the queue, and the third overflows it.
        scene("overflow: IGNORE", "b0 b100 m160", () -> overflow(AperiodicParameters.arrivalTimeQueueOverflowIgnore));
        scene("overflow: EXCEPT", "b0 Q30 b100 m160",
                () -> overflow(AperiodicParameters.arrivalTimeQueueOverflowExcept));
        scene("overflow: REPLACE moves the deadline", "b0 b100 m180",
                () -> overflow(AperiodicParameters.arrivalTimeQueueOverflowReplace));
        scene("overflow: SAVE", "b0 b100 m160 m180 b200",
                () -> overflow(AperiodicParameters.arrivalTimeQueueOverflowSave));

        // Releases take 100, have 70 and must be 200 apart. The second firing is too soon.
        scene("too soon: IGNORE", "b0 m70 b300 m370", () -> tooSoon(SporadicParameters.mitViolationIgnore));
        scene("too soon: EXCEPT", "b0 M20 m70 b300 m370", () -> tooSoon(SporadicParameters.mitViolationExcept));
        scene("too soon: REPLACE moves the deadline", "b0 m90 b300 m370",
                () -> tooSoon(SporadicParameters.mitViolationReplace));
        scene("too soon: SAVE puts the release off, but not its deadline", "b0 m70 m90 b200 m370 b400",
                () -> tooSoon(SporadicParameters.mitViolationSave));

        scene("a firing that REPLACE drops does not put off the next", "b0 b210", () -> {
            SporadicParameters release = new SporadicParameters(ms(200));
            release.setMitViolationBehavior(SporadicParameters.mitViolationReplace);
            fireCatching(slow(release), 0, 50, 210);
        });

        scene("one handler's exception does not keep the others from their release", "a0 b0 M10 b10", () -> {
            SporadicParameters strict = new SporadicParameters(ms(100));
            strict.setMitViolationBehavior(SporadicParameters.mitViolationExcept);
            fireCatching(eventOf(handler(31, strict, () -> mark('a')), marking('b')), 0, 10);
        });
        scene("a long queue keeps every firing", "", Policies::flood);
        Check.done();
    }

    static void overflow(String policy) throws InterruptedException {
        AperiodicParameters release = new AperiodicParameters(null, ms(150), null, marking('m'));
        release.setInitialArrivalTimeQueueLength(1);
        release.setArrivalTimeQueueOverflowBehavior(policy);
        fireCatching(slow(release), 0, 10, 30);
    }

    static void tooSoon(String policy) throws InterruptedException {
        SporadicParameters release = new SporadicParameters(ms(200), null, ms(70), null, marking('m'));
        release.setMitViolationBehavior(policy);
        fireCatching(slow(release), 0, 20, 300);
    }

    static AsyncEvent slow(ReleaseParameters release) {
        return eventOf(handler(20, release, () -> {
            mark('b');
            Thread.sleep(100);
        }));
    }

    static void fireCatching(AsyncEvent event, long... times) throws InterruptedException {
        begin();
        for (long time : times) {
            until(time);
            try {
                event.fire();
            } catch (ArrivalTimeQueueOverflowException e) {
                mark('Q');
            } catch (MITViolationException e) {
                mark('M');
            }
        }
    }

    static void flood() throws InterruptedException {
        int[] releases = {0};
        AsyncEvent event = eventOf(handler(20, null, () -> releases[0]++));
        for (int i = 0; i < 1000; i++) {
            event.fire();
        }
        Thread.sleep(1000);
        Check.equal("releases", 1000, releases[0]);
    }
}
