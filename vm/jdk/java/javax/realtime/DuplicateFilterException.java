package javax.realtime;

/** A kind of physical memory has a filter already. */
public class DuplicateFilterException extends Exception {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public DuplicateFilterException() {
    }

    /** Makes one with the given message. */
    public DuplicateFilterException(String description) {
        super(description);
    }
}
