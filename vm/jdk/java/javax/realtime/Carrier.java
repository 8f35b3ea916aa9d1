package javax.realtime;

/**
 * A thread that works for an object of this package, and lies beside it. {@link Vm#launch} runs it any number of times.
 * In between it has no native thread and holds no scope.
 */
abstract class Carrier extends RealtimeThread {
    private static final Runnable PRINT = new Runnable() {
        @Override
        public void run() {
            ((Carrier) currentThread()).thrown.printStackTrace();
        }
    };

    /** Carries an exception into {@link Vm#inLastingArea}. */
    private Throwable thrown;

    /** It is a daemon at first. */
    Carrier(String name, SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            MemoryArea area, ProcessingGroupParameters group, boolean noHeap) {
        super(name, scheduling, release, memory, area, group, noHeap);
        Vm.setDaemon(this, true);
    }

    /** A handler can come by its carrier as the current thread. */
    @Override
    public final void start() {
        throw new IllegalThreadStateException("a handler's thread cannot be started");
    }

    /** Prints what the current thread, this one, has caught. If possible its area, which may be full, is spared. */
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
