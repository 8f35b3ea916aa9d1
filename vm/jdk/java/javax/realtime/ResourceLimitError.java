package javax.realtime;

/** A fixed limit of the system was reached. */
public class ResourceLimitError extends Error {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public ResourceLimitError() {
    }

    /** Makes one with the given message. */
    public ResourceLimitError(String description) {
        super(description);
    }
}
