package javax.realtime;

/**
 * Logic that is released once for each firing of an event, one release after another. Its scope stack is fixed as a
 * {@link RealtimeThread}'s is, and each release starts in its initial area. It takes a native thread from a pool only
 * while releases are pending. During one, the current thread is a real-time thread with this handler's parameters.
 */
public class AsyncEventHandler implements Schedulable {
    private static long lastNumber;

    /** Tells handlers apart. Never zero. */
    final long number;
    final HandlerCarrier carrier;
    final Arrivals arrivals;
    private final Runnable logic;
    private volatile boolean isDaemon = true;

    /** Makes a handler with default parameters. */
    public AsyncEventHandler() {
        this(false, null);
    }

    /** Makes a handler with default parameters, which may be kept from the heap. */
    public AsyncEventHandler(boolean nonheap) {
        this(nonheap, null);
    }

    /** Makes a handler with default parameters that runs the logic. */
    public AsyncEventHandler(Runnable logic) {
        this(false, logic);
    }

    /** Makes a handler with default parameters that runs the logic, and may be kept from the heap. */
    public AsyncEventHandler(boolean nonheap, Runnable logic) {
        this(null, null, null, null, null, nonheap, logic);
    }

    /** Makes a handler that may use the heap. */
    public AsyncEventHandler(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            MemoryArea area, ProcessingGroupParameters group, Runnable logic) {
        this(scheduling, release, memory, area, group, false, logic);
    }

    /** Makes a handler for a subclass that overrides {@link #handleAsyncEvent}. */
    public AsyncEventHandler(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            MemoryArea area, ProcessingGroupParameters group, boolean nonheap) {
        this(scheduling, release, memory, area, group, nonheap, null);
    }

    /**
     * Makes a handler. The arguments and their defaults are those of {@link RealtimeThread}'s constructor.
     *
     * @param nonheap whether it is kept from the heap as a {@link NoHeapRealtimeThread} is, with the same checks
     */
    public AsyncEventHandler(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            MemoryArea area, ProcessingGroupParameters group, boolean nonheap, Runnable logic) {
        if (nonheap) {
            NoHeapRealtimeThread.checkPlaces(area, logic);
        }
        this.logic = logic;
        synchronized (Users.LOCK) {
            number = ++lastNumber;
        }
        carrier = new HandlerCarrier(this, scheduling, release, memory, area, group, nonheap);
        arrivals = (Arrivals) carrier.releases;
    }

    /** One release: by default, the logic if there is any. What it throws is printed, and has no other effect. */
    public void handleAsyncEvent() {
        if (logic != null) {
            logic.run();
        }
    }

    /** Handles the pending firings in the caller's thread and area. Releases do not go through this method. */
    @Override
    public final void run() {
        while (arrivals.discard(1) > 0) {
            handleAsyncEvent();
        }
    }

    /** The number of accepted firings whose releases have not begun. */
    protected int getPendingFireCount() {
        synchronized (Users.LOCK) {
            return arrivals.fireCount();
        }
    }

    /** Drops the oldest pending firing, if any, and returns the former count. */
    protected int getAndDecrementPendingFireCount() {
        return arrivals.discard(1);
    }

    /** Drops all pending firings, and returns their number. */
    protected int getAndClearPendingFireCount() {
        return arrivals.discard(Integer.MAX_VALUE);
    }

    /** Fires this handler as {@link AsyncEvent#fire} does, and returns the former count. */
    protected int getAndIncrementPendingFireCount() {
        return fire();
    }

    /** Whether the application may end while this has releases pending, or a timer or a signal can fire it. */
    public final boolean isDaemon() {
        return isDaemon;
    }

    /**
     * Changes {@link #isDaemon}, which is true at first.
     *
     * @throws IllegalThreadStateException if this is attached to an event, or is a miss or overrun handler in use
     */
    public final void setDaemon(boolean on) {
        RealtimeSystem.getSecurityManager().checkAEHSetDaemon();
        synchronized (Users.LOCK) {
            if (carrier.isAttached()) {
                throw new IllegalThreadStateException("the handler is attached already");
            }
            isDaemon = on;
            Vm.setDaemon(carrier, on);
        }
    }

    /** The area that each release starts in. */
    public MemoryArea getMemoryArea() {
        return carrier.getMemoryArea();
    }

    @Override
    public Scheduler getScheduler() {
        return carrier.getScheduler();
    }

    @Override
    public SchedulingParameters getSchedulingParameters() {
        return carrier.getSchedulingParameters();
    }

    @Override
    public ReleaseParameters getReleaseParameters() {
        return carrier.getReleaseParameters();
    }

    @Override
    public MemoryParameters getMemoryParameters() {
        return carrier.getMemoryParameters();
    }

    @Override
    public ProcessingGroupParameters getProcessingGroupParameters() {
        return carrier.getProcessingGroupParameters();
    }

    @Override
    public void setScheduler(Scheduler scheduler) {
        carrier.setScheduler(scheduler);
    }

    @Override
    public void setScheduler(Scheduler scheduler, SchedulingParameters scheduling, ReleaseParameters release,
            MemoryParameters memory, ProcessingGroupParameters group) {
        carrier.setScheduler(scheduler, scheduling, release, memory, group);
    }

    @Override
    public void setSchedulingParameters(SchedulingParameters scheduling) {
        carrier.setSchedulingParameters(scheduling);
    }

    @Override
    public void setReleaseParameters(ReleaseParameters release) {
        carrier.setReleaseParameters(release);
    }

    @Override
    public void setMemoryParameters(MemoryParameters memory) {
        carrier.setMemoryParameters(memory);
    }

    @Override
    public void setProcessingGroupParameters(ProcessingGroupParameters group) {
        carrier.setProcessingGroupParameters(group);
    }

    @Override
    public boolean addToFeasibility() {
        return carrier.addToFeasibility();
    }

    @Override
    public boolean addIfFeasible() {
        return carrier.addIfFeasible();
    }

    @Override
    public boolean removeFromFeasibility() {
        return carrier.removeFromFeasibility();
    }

    @Override
    public boolean setIfFeasible(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            ProcessingGroupParameters group) {
        return carrier.setIfFeasible(scheduling, release, memory, group);
    }

    @Override
    public boolean setIfFeasible(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory) {
        return carrier.setIfFeasible(scheduling, release, memory);
    }

    @Override
    public boolean setIfFeasible(ReleaseParameters release, MemoryParameters memory, ProcessingGroupParameters group) {
        return carrier.setIfFeasible(release, memory, group);
    }

    @Override
    public boolean setIfFeasible(ReleaseParameters release, MemoryParameters memory) {
        return carrier.setIfFeasible(release, memory);
    }

    @Override
    public boolean setIfFeasible(ReleaseParameters release, ProcessingGroupParameters group) {
        return carrier.setIfFeasible(release, group);
    }

    @Override
    public boolean setSchedulingParametersIfFeasible(SchedulingParameters scheduling) {
        return carrier.setSchedulingParametersIfFeasible(scheduling);
    }

    @Override
    public boolean setReleaseParametersIfFeasible(ReleaseParameters release) {
        return carrier.setReleaseParametersIfFeasible(release);
    }

    @Override
    public boolean setMemoryParametersIfFeasible(MemoryParameters memory) {
        return carrier.setMemoryParametersIfFeasible(memory);
    }

    @Override
    public boolean setProcessingGroupParametersIfFeasible(ProcessingGroupParameters group) {
        return carrier.setProcessingGroupParametersIfFeasible(group);
    }

    /** Fires this handler alone, and returns the former fire count. */
    final int fire() {
        int count;
        ArrivalViolation violation;
        synchronized (Users.LOCK) {
            count = arrivals.fireCount();
            violation = arrivals.arrive(System.nanoTime());
        }
        violation.raise();
        return count;
    }
}
