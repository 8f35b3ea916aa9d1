package javax.realtime;

/** No region of physical memory is mapped under the name that was asked for. */
public class UnsupportedPhysicalMemoryException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public UnsupportedPhysicalMemoryException() {
    }

    /** Makes one with the given message. */
    public UnsupportedPhysicalMemoryException(String description) {
        super(description);
    }
}
