package javax.realtime;

/** What the {@link Policy#EXCEPT} policy has to tell whoever fired a handler. Of several, the last here is told. */
enum ArrivalViolation implements Runnable {
    NONE,
    QUEUE_FULL,
    TOO_SOON;

    /** Makes the exception as the VM makes its own, so that it costs the caller's area nothing. */
    void raise() {
        if (this != NONE) {
            Vm.inLastingArea(this);
        }
    }

    @Override
    public void run() {
        throw this == TOO_SOON ? new MITViolationException("fired within the minimum inter-arrival time")
                : new ArrivalTimeQueueOverflowException("the handler's queue of arrivals is full");
    }
}
