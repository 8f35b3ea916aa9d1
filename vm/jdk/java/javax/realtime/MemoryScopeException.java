package javax.realtime;

/** An object could not be handed over, because the two parties' scopes do not allow it. */
public class MemoryScopeException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public MemoryScopeException() {
    }

    /** Makes one with the given message. */
    public MemoryScopeException(String description) {
        super(description);
    }
}
