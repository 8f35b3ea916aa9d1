package javax.realtime;

/**
 * Why a firing was refused under the {@link Policy#EXCEPT} policy. If several handlers of one event refuse it, the
 * constant that is declared last is the one reported.
 */
enum ArrivalViolation implements Runnable {
    NONE,
    QUEUE_FULL,
    TOO_SOON;

    /** Throws the matching exception, if any. It is made outside all scopes, so it costs the caller's area nothing. */
    void raise() {
        if (this != NONE) {
            Vm.inLastingArea(this);
        }
    }

    @Override
    public void run() {
        if (this == TOO_SOON) {
            throw new MITViolationException("fired within the minimum inter-arrival time");
        }
        throw new ArrivalTimeQueueOverflowException("the handler's queue of arrivals is full");
    }
}
