package javax.realtime;

/**
 * A thread that has a scope stack and a real-time priority. Its scope stack is fixed when it is constructed: the
 * creator's, up to the scope that holds this object, and then its initial area.
 */
public class RealtimeThread extends Thread implements Schedulable {
    private final MemoryArea initialArea;
    /** Null only while {@code Thread}'s constructor runs. */
    final Settings settings;
    final Releases releases;
    /** Receives a query that is made under {@link Vm#inLastingArea}, whose logic cannot return a value. */
    Constructors.Query query;

    /** Makes a thread with default parameters. */
    public RealtimeThread() {
        this(null, null, null, null, null, null);
    }

    /** Makes a thread with the given priority. */
    public RealtimeThread(SchedulingParameters scheduling) {
        this(scheduling, null, null, null, null, null);
    }

    /** Makes a thread with the given priority and times of release. */
    public RealtimeThread(SchedulingParameters scheduling, ReleaseParameters release) {
        this(scheduling, release, null, null, null, null);
    }

    /**
     * Makes a thread. Every argument may be null.
     *
     * @param scheduling its priority; by default a copy of a real-time creator's, or else the norm
     * @param release its times of release, deadline and cost; by default new {@link AperiodicParameters}
     * @param memory its limits on allocation; by default none
     * @param area the area that it starts in; by default the current one
     * @param group the group whose budget it shares; by default none
     * @param logic what {@link #run} runs
     * @throws ScopedCycleException if the area is a scope that is in use under another parent
     * @throws IllegalAssignmentError unless this thread and each parameter object may refer to each other
     */
    public RealtimeThread(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            MemoryArea area, ProcessingGroupParameters group, Runnable logic) {
        super(logic);
        settings = new Settings(this, this instanceof NoHeapRealtimeThread);
        releases = new ThreadReleases(this);
        initialArea = area == null ? Vm.currentArea() : area;
        settings.check(scheduling, release, memory, group);
        Vm.bind(this, area);
        settings.begin(scheduling, release, memory, group);
    }

    /** Makes a {@link Carrier}. */
    RealtimeThread(String name, SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            MemoryArea area, ProcessingGroupParameters group, boolean noHeap) {
        super(null, null, name, 0, false);
        settings = new Settings(this, noHeap);
        releases = this instanceof HandlerCarrier ? new Arrivals(this) : new ThreadReleases(this);
        initialArea = area == null ? Vm.currentArea() : area;
        settings.check(scheduling, release, memory, group);
        Vm.bindCarrier(this, area, noHeap);
        settings.begin(scheduling, release, memory, group);
    }

    /**
     * The current thread.
     *
     * @throws ClassCastException if it is a plain thread
     */
    public static RealtimeThread currentRealtimeThread() throws ClassCastException {
        if (currentThread() instanceof RealtimeThread current) {
            return current;
        }
        throw new ClassCastException("the current thread is not a RealtimeThread");
    }

    /** The area in which {@code new} allocates now. Plain threads may ask too. */
    public static MemoryArea getCurrentMemoryArea() {
        return Vm.currentArea();
    }

    /** The number of entries on the current real-time thread's scope stack, heap and immortal ones included. */
    public static int getMemoryAreaStackDepth() {
        currentRealtimeThread();
        return Vm.stackDepth();
    }

    /** An entry of the current real-time thread's scope stack, 0 being the outermost; null if there is none. */
    public static MemoryArea getOuterMemoryArea(int index) {
        currentRealtimeThread();
        return Vm.stackEntry(index);
    }

    /**
     * Where the current real-time thread's initial area is on its scope stack.
     *
     * @throws IllegalStateException if {@code executeInArea} has hidden it
     */
    public static int getInitialMemoryAreaIndex() {
        currentRealtimeThread();
        int index = Vm.initialAreaIndex();
        if (index < 0) {
            throw new IllegalStateException("the initial memory area is not on the current scope stack");
        }
        return index;
    }

    /** Sleeps for a relative time or until an absolute one. */
    public static void sleep(HighResolutionTime time) throws InterruptedException {
        sleep(null, RealtimeClock.supported(time));
    }

    /**
     * Sleeps by the given clock, or with null by the real-time clock. The time's own clock is ignored.
     *
     * @throws UnsupportedOperationException for any clock but the real-time clock
     */
    public static void sleep(Clock clock, HighResolutionTime time)
            throws InterruptedException, ClassCastException, IllegalArgumentException {
        currentRealtimeThread();
        RealtimeClock.checkSupported(clock);
        Vm.sleepUntil(Start.resolve(Start.of(Require.given(time, "time")), System.nanoTime()));
    }

    /**
     * Ends the current thread's release and waits for the next. Release times are a period apart, however late the
     * thread is, and none is skipped. After a miss that fired a handler, or {@link #deschedulePeriodic}, it first waits
     * for {@link #schedulePeriodic}. An interrupt does not end the wait.
     *
     * @return false, at once, for each deadline that was missed without a handler; then true
     * @throws IllegalThreadStateException if the thread has no {@link PeriodicParameters}, or is a handler's
     */
    public static boolean waitForNextPeriod() throws ClassCastException, IllegalThreadStateException {
        try {
            return currentRealtimeThread().ownReleases().next(false);
        } catch (InterruptedException impossible) {
            throw new InternalError(impossible);
        }
    }

    /**
     * {@link #waitForNextPeriod}, but an interrupt ends the wait. That counts as a release, so the next one is a whole
     * period later. A descheduled thread waits for {@link #schedulePeriodic} first.
     */
    public static boolean waitForNextPeriodInterruptible()
            throws IllegalThreadStateException, ClassCastException, InterruptedException {
        return currentRealtimeThread().ownReleases().next(true);
    }

    /** Stops this thread's periodic releases, if it has any. It finishes the one that it is in, and has its first. */
    public void deschedulePeriodic() {
        if (releases instanceof ThreadReleases own) {
            own.deschedule();
        }
    }

    /** Resumes this thread's periodic releases. If it is waiting for that, those that have passed are dropped. */
    public void schedulePeriodic() {
        if (releases instanceof ThreadReleases own) {
            own.schedule();
        }
    }

    /** Starts this thread. A periodic one begins to run at its first release. */
    @Override
    public synchronized void start() {
        if (getState() != State.NEW) {
            throw new IllegalThreadStateException("the thread has been started before");
        }
        try {
            ownReleases().open();
            super.start();
        } catch (RuntimeException | Error refusal) {
            ownReleases().close();
            throw refusal;
        }
    }

    /** The area that this thread starts in. */
    public MemoryArea getMemoryArea() {
        return initialArea;
    }

    @Override
    public Scheduler getScheduler() {
        return PriorityScheduler.instance();
    }

    @Override
    public SchedulingParameters getSchedulingParameters() {
        return settings.scheduling;
    }

    @Override
    public ReleaseParameters getReleaseParameters() {
        return settings.release;
    }

    @Override
    public MemoryParameters getMemoryParameters() {
        return settings.memory;
    }

    @Override
    public ProcessingGroupParameters getProcessingGroupParameters() {
        return settings.group;
    }

    @Override
    public void setScheduler(Scheduler scheduler) {
        Scheduler.checkChoice(Require.given(scheduler, "scheduler"));
    }

    @Override
    public void setScheduler(Scheduler scheduler, SchedulingParameters scheduling, ReleaseParameters release,
            MemoryParameters memory, ProcessingGroupParameters group) {
        Scheduler.checkChoice(Require.given(scheduler, "scheduler"));
        settings.set(scheduling, release, memory, group);
    }

    @Override
    public void setSchedulingParameters(SchedulingParameters scheduling) {
        settings.setScheduling(scheduling);
    }

    @Override
    public void setReleaseParameters(ReleaseParameters release) {
        settings.setRelease(release);
    }

    @Override
    public void setMemoryParameters(MemoryParameters memory) {
        settings.setMemory(memory);
    }

    @Override
    public void setProcessingGroupParameters(ProcessingGroupParameters group) {
        settings.setGroup(group);
    }

    @Override
    public boolean addToFeasibility() {
        return Feasibility.add(settings);
    }

    @Override
    public boolean addIfFeasible() {
        return Feasibility.setIfFeasible(settings, settings.scheduling, settings.release, settings.memory,
                settings.group);
    }

    @Override
    public boolean removeFromFeasibility() {
        return Feasibility.remove(settings);
    }

    @Override
    public boolean setIfFeasible(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            ProcessingGroupParameters group) {
        return Feasibility.setIfFeasible(settings, scheduling, release, memory, group);
    }

    @Override
    public boolean setIfFeasible(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory) {
        return Feasibility.setIfFeasible(settings, scheduling, release, memory, settings.group);
    }

    @Override
    public boolean setIfFeasible(ReleaseParameters release, MemoryParameters memory, ProcessingGroupParameters group) {
        return Feasibility.setIfFeasible(settings, settings.scheduling, release, memory, group);
    }

    @Override
    public boolean setIfFeasible(ReleaseParameters release, MemoryParameters memory) {
        return Feasibility.setIfFeasible(settings, settings.scheduling, release, memory, settings.group);
    }

    @Override
    public boolean setIfFeasible(ReleaseParameters release, ProcessingGroupParameters group) {
        return Feasibility.setIfFeasible(settings, settings.scheduling, release, settings.memory, group);
    }

    @Override
    public boolean setSchedulingParametersIfFeasible(SchedulingParameters scheduling) {
        return Feasibility.setIfFeasible(settings, scheduling, settings.release, settings.memory, settings.group);
    }

    @Override
    public boolean setReleaseParametersIfFeasible(ReleaseParameters release) {
        return Feasibility.setIfFeasible(settings, settings.scheduling, release, settings.memory, settings.group);
    }

    @Override
    public boolean setMemoryParametersIfFeasible(MemoryParameters memory) {
        return Feasibility.setIfFeasible(settings, settings.scheduling, settings.release, memory, settings.group);
    }

    @Override
    public boolean setProcessingGroupParametersIfFeasible(ProcessingGroupParameters group) {
        return Feasibility.setIfFeasible(settings, settings.scheduling, settings.release, settings.memory, group);
    }

    /** The VM calls this on a new thread that is no carrier, before {@link #run}. */
    final void awaitFirstRelease() throws InterruptedException {
        ownReleases().await(false);
    }

    /** The VM calls this on a thread that is no carrier, after {@link #run} has returned or thrown. */
    final void endLastRelease() {
        synchronized (Users.LOCK) {
            ownReleases().close();
            settings.end();
        }
    }

    /** The VM calls this in place of {@link Thread#setPriority}. No other thread's priority changes. */
    final void changePriority(int priority) {
        // Thread's constructor calls this with the creator's priority, before there are settings. That call can be
        // ignored, since this class's constructor sets the priority afterwards.
        if (settings != null) {
            settings.setPriority(priority);
        }
    }

    private ThreadReleases ownReleases() {
        if (releases instanceof ThreadReleases own) {
            return own;
        }
        throw new IllegalThreadStateException("a handler is released by its events, not by periods");
    }
}
