package javax.realtime;

/** A thread has tried to enter a monitor whose ceiling is below the thread's own priority. */
public class CeilingViolationException extends IllegalThreadStateException {
    private static final long serialVersionUID = 1L;

    private final int callerPriority;
    private final int ceiling;

    /** The VM makes these. */
    CeilingViolationException(int callerPriority, int ceiling) {
        super("priority " + callerPriority + " is above the monitor's ceiling of " + ceiling);
        this.callerPriority = callerPriority;
        this.ceiling = ceiling;
    }

    /** The thread's priority, without what it had inherited. */
    public int getCallerPriority() {
        return callerPriority;
    }

    /** The monitor's ceiling. */
    public int getCeiling() {
        return ceiling;
    }
}
