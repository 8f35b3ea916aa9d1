package javax.realtime;

/** A scope that is in use under one parent was entered under another. */
public class ScopedCycleException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public ScopedCycleException() {
    }

    /** Makes one with the given message. */
    public ScopedCycleException(String description) {
        super(description);
    }
}
