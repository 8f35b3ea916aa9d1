package javax.realtime;

/** A source of time. */
public abstract class Clock {
    /** For subclasses. */
    public Clock() {
    }

    /** The clock that threads sleep by. It counts from the start of 1970, and never goes back. */
    public static Clock getRealtimeClock() {
        return RealtimeClock.INSTANCE;
    }

    /** The time now, in a new object. */
    public abstract AbsoluteTime getTime();

    /** Writes the time now into the destination, and returns it. */
    public abstract AbsoluteTime getTime(AbsoluteTime dest);

    /** How far this clock's zero is from the start of 1970. */
    public abstract RelativeTime getEpochOffset() throws UnsupportedOperationException;

    /** The length of one tick. */
    public abstract RelativeTime getResolution();

    /** Changes the length of a tick, if this clock can. */
    public abstract void setResolution(RelativeTime resolution);
}
