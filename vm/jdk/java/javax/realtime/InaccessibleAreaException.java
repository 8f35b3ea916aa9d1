package javax.realtime;

/** A scope was used by a thread that does not have it on its scope stack. */
public class InaccessibleAreaException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public InaccessibleAreaException() {
    }

    /** Makes one with the given message. */
    public InaccessibleAreaException(String description) {
        super(description);
    }
}
