package javax.realtime;

/** Stands in for an exception that could not leave the scope it was allocated in. The message describes it. */
public class ThrowBoundaryError extends Error {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public ThrowBoundaryError() {
    }

    /** Makes one with the given message. */
    public ThrowBoundaryError(String description) {
        super(description);
    }
}
