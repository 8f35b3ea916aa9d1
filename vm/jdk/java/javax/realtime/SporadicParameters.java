package javax.realtime;

/** Aperiodic releases that are kept a minimum time apart, which is also the default deadline. */
public class SporadicParameters extends AperiodicParameters {
    /** A firing that comes too soon is dropped, and {@link AsyncEvent#fire} throws. */
    public static final String mitViolationExcept = "EXCEPT";
    /** It is dropped. */
    public static final String mitViolationIgnore = "IGNORE";
    /** It is dropped, but the newest release's deadline counts from it, unless that is complete or has missed. */
    public static final String mitViolationReplace = "REPLACE";
    /** Its release is put off until the time has passed, but its deadline is not. This is the default. */
    public static final String mitViolationSave = "SAVE";

    Policy whenTooSoon = Policy.SAVE;

    /** No cost and no handlers. */
    public SporadicParameters(RelativeTime minInterarrival) {
        this(minInterarrival, null, null, null, null);
    }

    /** Every argument but the first may be null; see the setters. */
    public SporadicParameters(RelativeTime minInterarrival, RelativeTime cost, RelativeTime deadline,
            AsyncEventHandler overrunHandler, AsyncEventHandler missHandler) {
        super(checked(minInterarrival), cost, deadline, overrunHandler, missHandler);
    }

    /** The least time from one release to the next. */
    public RelativeTime getMinimumInterarrival() {
        return timing().period;
    }

    /** Sets that time, which must be positive. It counts from the next accepted firing. The deadline stays. */
    public void setMinimumInterarrival(RelativeTime minimum) {
        timing().setPeriod(checked(minimum));
    }

    /** What becomes of a firing that comes too soon. */
    public String getMitViolationBehavior() {
        return whenTooSoon.name();
    }

    /** Takes one of this class's constants. */
    public void setMitViolationBehavior(String behavior) {
        Policy policy = Policy.named(behavior);
        synchronized (Users.LOCK) {
            whenTooSoon = policy;
            timing().users.announce();
        }
    }

    /** Sets all three, if the feasibility set is feasible with them. Returns whether it is. */
    public boolean setIfFeasible(RelativeTime interarrival, RelativeTime cost, RelativeTime deadline) {
        return timing().setIfFeasible(checked(interarrival), cost, deadline);
    }

    private static RelativeTime checked(RelativeTime interarrival) {
        return Timing.checkPeriod(interarrival, "inter-arrival time");
    }
}
