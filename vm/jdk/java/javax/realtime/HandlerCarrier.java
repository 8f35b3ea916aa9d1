package javax.realtime;

/** The thread of one handler. It holds the handler's parameters, and runs while releases are pending. */
final class HandlerCarrier extends Carrier {
    private final AsyncEventHandler handler;
    private final boolean hasInitialScope;
    /** How many events and watches can fire the handler. */
    private int attachments;

    HandlerCarrier(AsyncEventHandler handler, SchedulingParameters scheduling, ReleaseParameters release,
            MemoryParameters memory, MemoryArea area, ProcessingGroupParameters group, boolean noHeap) {
        super("Handler-" + handler.number, scheduling, release, memory, area, group, noHeap);
        this.handler = handler;
        hasInitialScope = area instanceof ScopedMemory;
    }

    @Override
    public void run() {
        while (handler.arrivals.next()) {
            try {
                handler.handleAsyncEvent();
            } catch (Throwable thrown) {
                report(thrown);
            }
            // An interrupt is meant for one release.
            Vm.clear(AsynchronouslyInterruptedException.getGeneric());
            interrupted();
        }
    }

    /** Needs the lock. */
    boolean isAttached() {
        return attachments > 0;
    }

    /**
     * Counts one more event or watch that can fire the handler. While there is any, the initial scope is held, so that
     * it keeps its contents from one release to the next. Needs the lock.
     */
    void attach() {
        if (attachments++ == 0 && hasInitialScope) {
            Vm.holdInitialScope(this, true);
        }
    }

    /** Undoes one {@link #attach}. Needs the lock. */
    void detach() {
        if (--attachments == 0 && hasInitialScope) {
            try {
                // The caller may be a plain thread, which cannot run the scope's finalizers, so the carrier does.
                Vm.launch(this);
            } finally {
                Vm.holdInitialScope(this, false);
            }
        }
    }
}
