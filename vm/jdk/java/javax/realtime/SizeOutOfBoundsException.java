package javax.realtime;

/** A range of physical memory starts within bounds, but ends beyond them. */
public class SizeOutOfBoundsException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public SizeOutOfBoundsException() {
    }

    /** Makes one with the given message. */
    public SizeOutOfBoundsException(String description) {
        super(description);
    }
}
