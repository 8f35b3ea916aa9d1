package javax.realtime;

/** An event cannot be bound to, or is not bound to, the happening of that name. */
public class UnknownHappeningException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public UnknownHappeningException() {
    }

    /** Makes one with the given message. */
    public UnknownHappeningException(String description) {
        super(description);
    }
}
