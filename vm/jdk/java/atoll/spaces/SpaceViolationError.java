package atoll.spaces;

/** A store was refused, because it would let the common space refer to an application's protected object. */
public class SpaceViolationError extends Error {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public SpaceViolationError() {
    }

    /** Makes one with the given message. */
    public SpaceViolationError(String description) {
        super(description);
    }
}
