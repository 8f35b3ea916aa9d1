package javax.realtime;

/** An offset lies outside a region of physical memory, or outside the part that an accessor covers. */
public class OffsetOutOfBoundsException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public OffsetOutOfBoundsException() {
    }

    /** Makes one with the given message. */
    public OffsetOutOfBoundsException(String description) {
        super(description);
    }
}
