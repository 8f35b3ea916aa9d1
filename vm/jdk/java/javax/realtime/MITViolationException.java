package javax.realtime;

/** A sporadic handler was fired sooner than its minimum inter-arrival time allows. */
public class MITViolationException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public MITViolationException() {
    }

    /** Makes one with the given message. */
    public MITViolationException(String description) {
        super(description);
    }
}
