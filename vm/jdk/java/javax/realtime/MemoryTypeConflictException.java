package javax.realtime;

/** Physical memory was asked to be of two kinds at once. */
public class MemoryTypeConflictException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public MemoryTypeConflictException() {
    }

    /** Makes one with the given message. */
    public MemoryTypeConflictException(String description) {
        super(description);
    }
}
