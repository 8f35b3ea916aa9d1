package javax.realtime;

/**
 * An internal thread that runs a handler's releases or keeps watch, and lies in the same area as its owner.
 * {@link Vm#launch} runs it any number of times. Between launches it has no native thread and holds no scope.
 */
abstract class Carrier extends RealtimeThread {
    private static final Runnable PRINT = new Runnable() {
        @Override
        public void run() {
            ((Carrier) currentThread()).thrown.printStackTrace();
        }
    };

    /** The argument of {@link #PRINT}, kept in a field so that passing it allocates nothing. */
    private Throwable thrown;

    /** It is a daemon at first. */
    Carrier(String name, SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            MemoryArea area, ProcessingGroupParameters group, boolean noHeap) {
        super(name, scheduling, release, memory, area, group, noHeap);
        Vm.setDaemon(this, true);
    }

    /** Always refuses. A program can reach a carrier, since it is the current thread during a release. */
    @Override
    public final void start() {
        throw new IllegalThreadStateException("a handler's thread cannot be started");
    }

    /**
     * Prints an exception that this thread, the current one, has caught. Printing allocates and the current area may be
     * full, so it is done outside all scopes if this object may refer to the exception.
     */
    final void report(Throwable caught) {
        try {
            if (Vm.mayRefer(this, caught)) {
                thrown = caught;
                Vm.inLastingArea(PRINT);
            } else {
                caught.printStackTrace();
            }
        } catch (Throwable unprintable) {
            // The releases that are pending matter more than the rest of a stack trace.
        } finally {
            thrown = null;
        }
    }
}
