import javax.realtime.AbsoluteTime;
import javax.realtime.RationalTime;
import javax.realtime.RelativeTime;

/** Rational times, and the time between two occurrences. */
public class Rates {
    public static void main(String[] args) {
        Times.is("a span is its own share", 2, 5, new RelativeTime(2, 5).getInterarrivalTime());
        Times.is("so many a second", 2, 500_000, new RationalTime(400).getInterarrivalTime());
        Times.is("rounded down", 333, 333_333, new RationalTime(3).getInterarrivalTime());
        Times.is("both parts are shared", 0, 750_000, new RationalTime(2, 1, 500_000).getInterarrivalTime());
        Times.is("a long interval", Long.MAX_VALUE / 2, 500_000,
                new RationalTime(2, Long.MAX_VALUE, 0).getInterarrivalTime());

        RationalTime rate = new RationalTime(4, new RelativeTime(10, 0));
        Times.is("the value is the interval", 10, 0, rate);
        RelativeTime share = new RelativeTime();
        Check.same("into the destination", share, rate.getInterarrivalTime(share));
        AbsoluteTime point = new AbsoluteTime(1, 600_000);
        rate.addInterarrivalTo(point);
        Times.is("a point moves on", 4, 100_000, point);
        rate.setFrequency(5);
        rate.set(20, 0);
        Times.is("changed", 4, 0, rate.getInterarrivalTime());
        Check.equal("a clone has the frequency", 5, ((RationalTime) rate.clone()).getFrequency());
        Check.that("as text", rate.toString().equals("(5, 20 ms, 0 ns)"));
        RationalTime other = new RationalTime(2, 20, 0);
        Check.that("another frequency is another value", !other.equals(rate));
        other.set(rate);
        Check.that("which set copies", other.equals(rate) && other.getFrequency() == 5);

        Check.raises("never", IllegalArgumentException.class, () -> new RationalTime(0));
        Check.raises("a negative interval", IllegalArgumentException.class, () -> new RationalTime(1, -1, 0));
        Check.raises("no interval", IllegalArgumentException.class, () -> new RationalTime(1, null));
        Check.raises("set to never", IllegalArgumentException.class, () -> rate.setFrequency(0));
        Check.raises("set to negative", IllegalArgumentException.class, () -> rate.set(0, -1));
        Check.raises("no point", IllegalArgumentException.class, () -> rate.addInterarrivalTo(null));
        Times.is("what is refused changes nothing", 4, 0, rate.getInterarrivalTime());
        Check.done();
    }
}
