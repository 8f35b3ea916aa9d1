package javax.realtime;

/** A timer that fires once for each start. */
public class OneShotTimer extends Timer {
    /** Fires at an absolute time, or a relative time after its start. Null stands for at once, or for no handler. */
    public OneShotTimer(HighResolutionTime time, AsyncEventHandler handler) {
        this(RealtimeClock.supported(time), null, handler);
    }

    /** The same, on a clock that must be the real-time clock or null. The time's own clock is ignored. */
    public OneShotTimer(HighResolutionTime time, Clock clock, AsyncEventHandler handler) {
        super(time, clock, handler);
    }
}
