package javax.realtime;

/** A handler that brings a native thread to the pool, so that its releases need not wait for one to be started. */
public class BoundAsyncEventHandler extends AsyncEventHandler {
    /** Makes a handler with default parameters. */
    public BoundAsyncEventHandler() {
        this(null, null, null, null, null, false, null);
    }

    /** Makes a handler as {@link AsyncEventHandler}'s constructor does. */
    public BoundAsyncEventHandler(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            MemoryArea area, ProcessingGroupParameters group, boolean nonheap, Runnable logic) {
        super(scheduling, release, memory, area, group, nonheap, logic);
        Vm.addSpareThread();
    }
}
