package javax.realtime;

/** A thread touched an area that is closed to it. */
public class MemoryAccessError extends Error {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public MemoryAccessError() {
    }

    /** Makes one with the given message. */
    public MemoryAccessError(String description) {
        super(description);
    }
}
