package javax.realtime;

/** A range of physical memory is already taken. */
public class MemoryInUseException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public MemoryInUseException() {
    }

    /** Makes one with the given message. */
    public MemoryInUseException(String description) {
        super(description);
    }
}
