package javax.realtime;

/** A handler was fired while its queue of arrivals was full. */
public class ArrivalTimeQueueOverflowException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public ArrivalTimeQueueOverflowException() {
    }

    /** Makes one with the given message. */
    public ArrivalTimeQueueOverflowException(String description) {
        super(description);
    }
}
