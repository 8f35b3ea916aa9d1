package javax.realtime;

/**
 * Releases that may come at any time. A handler queues those that have not begun. A thread with these parameters is
 * released once, by its start, and that release is complete when it ends.
 */
public class AperiodicParameters extends ReleaseParameters {
    /** A firing that finds the queue full is dropped, and {@link AsyncEvent#fire} throws. */
    public static final String arrivalTimeQueueOverflowExcept = "EXCEPT";
    /** It is dropped. */
    public static final String arrivalTimeQueueOverflowIgnore = "IGNORE";
    /** It is dropped, but the newest release's deadline counts from it, unless that has been missed. */
    public static final String arrivalTimeQueueOverflowReplace = "REPLACE";
    /** The queue grows. This is the default. */
    public static final String arrivalTimeQueueOverflowSave = "SAVE";

    int queueLength;
    Policy whenFull = Policy.SAVE;

    /** No cost, no deadline and no handlers. */
    public AperiodicParameters() {
        this(null, null, null, null);
    }

    /** Every argument may be null; see the setters. */
    public AperiodicParameters(RelativeTime cost, RelativeTime deadline, AsyncEventHandler overrunHandler,
            AsyncEventHandler missHandler) {
        this(null, cost, deadline, overrunHandler, missHandler);
    }

    AperiodicParameters(RelativeTime interarrival, RelativeTime cost, RelativeTime deadline,
            AsyncEventHandler overrunHandler, AsyncEventHandler missHandler) {
        super(interarrival, cost, deadline, overrunHandler, missHandler);
    }

    /** What becomes of a firing that finds the queue full. */
    public String getArrivalTimeQueueOverflowBehavior() {
        return whenFull.name();
    }

    /** Takes one of this class's constants. */
    public void setArrivalTimeQueueOverflowBehavior(String behavior) {
        Policy policy = Policy.named(behavior);
        synchronized (Users.LOCK) {
            whenFull = policy;
            timing().users.announce();
        }
    }

    /** How many releases may wait to begin before the queue is full. */
    public int getInitialArrivalTimeQueueLength() {
        return queueLength;
    }

    /** Sets the length for handlers that are given these parameters from now on. Zero, the default, acts as one. */
    public void setInitialArrivalTimeQueueLength(int initial) {
        if (initial < 0) {
            throw new IllegalArgumentException("negative queue length: " + initial);
        }
        queueLength = initial;
    }
}
