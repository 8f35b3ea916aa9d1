package javax.realtime;

/** A store was refused, because the stored object could be freed before the object that would hold it. */
public class IllegalAssignmentError extends Error {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public IllegalAssignmentError() {
    }

    /** Makes one with the given message. */
    public IllegalAssignmentError(String description) {
        super(description);
    }
}
