package javax.realtime;

/**
 * A thread that has a scope stack and a real-time priority. Its scope stack is fixed when it is constructed: the
 * creator's, up to the scope that holds this object, and then its initial area.
 */
public class RealtimeThread extends Thread implements Schedulable {
    /** Stands in for the group of a scoped creator, which has none. A plain thread always initialises this class. */
    private static final ThreadGroup FALLBACK_GROUP = currentThread().getThreadGroup();

    private final MemoryArea initialArea;
    /** Null only while {@code Thread}'s constructor runs. */
    private PriorityParameters scheduling;
    private volatile PeriodicParameters release;
    private final Releases releases = new Releases();
    private MemoryParameters memory;
    /** Links of the lists of {@link Users}. */
    RealtimeThread nextOfPriority;
    RealtimeThread nextOfLimits;
    /** Carries a new query out of {@link Vm#lastingly}. */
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
     * @param release its {@link PeriodicParameters}; by default it is released once
     * @param memory its limits on allocation; by default none
     * @param area the area that it starts in; by default the current one
     * @param group must be null, since processing groups are not supported
     * @param logic what {@link #run} runs
     * @throws ScopedCycleException if the area is a scope that is in use under another parent
     * @throws IllegalAssignmentError unless this thread and each parameter object may refer to each other
     */
    public RealtimeThread(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            MemoryArea area, ProcessingGroupParameters group, Runnable logic) {
        super(creatorsGroup(), logic);
        checkSupported(release, group);
        PriorityParameters priority = scheduling == null ? creatorsPriority() : asPriority(scheduling);
        initialArea = area == null ? Vm.currentArea() : area;
        Vm.bind(this, area);
        follow(priority);
        pace(release);
        limit(memory);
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

    /** Sleeps for a relative time or until an absolute one, rounded up to whole milliseconds. */
    public static void sleep(HighResolutionTime time) throws InterruptedException {
        sleep(null, time);
    }

    /**
     * Sleeps by the given clock, or with null by the time's own.
     *
     * @throws UnsupportedOperationException for any clock but the real-time clock
     */
    public static void sleep(Clock clock, HighResolutionTime time)
            throws InterruptedException, ClassCastException, IllegalArgumentException {
        currentRealtimeThread();
        Thread.sleep(RealtimeClock.millisToWait(clock, Require.given(time, "time")));
    }

    /**
     * Ends the current thread's release and waits for the next. Release times are a period apart, however late the
     * thread is, and none is skipped. An interrupt does not end the wait.
     *
     * @return false, at once, for each deadline that was missed; then true
     * @throws IllegalThreadStateException if the thread has no {@link PeriodicParameters}
     */
    public static boolean waitForNextPeriod() throws ClassCastException, IllegalThreadStateException {
        RealtimeThread current = currentRealtimeThread();
        PeriodicParameters periodic = current.release;
        if (periodic == null) {
            throw new IllegalThreadStateException("the current thread has no PeriodicParameters");
        }
        return current.releases.next(periodic.periodNanos, periodic.deadlineNanos);
    }

    /** Starts this thread. A periodic one begins to run at its first release. */
    @Override
    public synchronized void start() {
        if (getState() == State.NEW) {
            releases.begin(System.nanoTime() + (release == null ? 0 : release.nanosToStart()));
        }
        super.start();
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
        return scheduling;
    }

    @Override
    public ReleaseParameters getReleaseParameters() {
        return release;
    }

    @Override
    public MemoryParameters getMemoryParameters() {
        return memory;
    }

    @Override
    public ProcessingGroupParameters getProcessingGroupParameters() {
        return null;
    }

    @Override
    public void setScheduler(Scheduler scheduler) {
        Scheduler.checkSupported(Require.given(scheduler, "scheduler"));
    }

    @Override
    public void setScheduler(Scheduler scheduler, SchedulingParameters scheduling, ReleaseParameters release,
            MemoryParameters memoryParameters, ProcessingGroupParameters group) {
        setScheduler(scheduler);
        checkSupported(release, group);
        setSchedulingParameters(scheduling);
        setReleaseParameters(release);
        setMemoryParameters(memoryParameters);
    }

    @Override
    public void setSchedulingParameters(SchedulingParameters scheduling) {
        follow(scheduling == null ? ownPriority(PriorityScheduler.getNormPriority(this)) : asPriority(scheduling));
    }

    @Override
    public void setReleaseParameters(ReleaseParameters release) {
        checkSupported(release, null);
        pace(release);
    }

    @Override
    public void setMemoryParameters(MemoryParameters memory) {
        limit(memory);
    }

    @Override
    public void setProcessingGroupParameters(ProcessingGroupParameters group) {
        checkSupported(null, group);
    }

    /** The VM calls this on the new thread, before {@link #run}. */
    final void awaitFirstRelease() {
        releases.awaitCurrent();
    }

    /** Lets a subclass refuse a parameter object, or null, for where it lies. */
    void checkPlace(Object parameters) {
    }

    /** The VM calls this in place of {@link Thread#setPriority}. No other thread's priority changes. */
    void changePriority(int priority) {
        if (scheduling == null) {
            // Thread's constructor passes on the creator's priority, which this class's then replaces.
            return;
        }
        PriorityScheduler.checkRange(priority);
        synchronized (Users.LOCK) {
            if (scheduling.hasUserBesides(this)) {
                follow(ownPriority(priority));
            } else {
                scheduling.setPriority(priority);
            }
        }
    }

    private void follow(PriorityParameters parameters) {
        checkPlace(parameters);
        synchronized (Users.LOCK) {
            PriorityParameters former = scheduling;
            scheduling = parameters;
            try {
                parameters.adopt(this, former);
            } catch (IllegalArgumentException | IllegalAssignmentError refusal) {
                scheduling = former;
                throw refusal;
            }
            Vm.setPriority(this, parameters.getPriority());
        }
    }

    private void pace(ReleaseParameters parameters) {
        checkPlace(parameters);
        if (parameters != null) {
            parameters.admit(this);
        }
        boolean wasPeriodic = release != null;
        release = (PeriodicParameters) parameters;
        if (!wasPeriodic && parameters != null && isAlive()) {
            releases.begin(System.nanoTime() + ((PeriodicParameters) parameters).nanosToStart());
        }
    }

    private void limit(MemoryParameters parameters) {
        checkPlace(parameters);
        synchronized (Users.LOCK) {
            MemoryParameters former = memory;
            memory = parameters;
            if (parameters == null) {
                if (former != null) {
                    former.remove(this);
                }
                Vm.setLimits(this, MemoryParameters.NO_MAX, MemoryParameters.NO_MAX, MemoryParameters.NO_MAX);
                return;
            }
            try {
                parameters.adopt(this, former);
            } catch (IllegalAssignmentError refusal) {
                memory = former;
                throw refusal;
            }
        }
    }

    /** New parameters in this thread's own area, whichever is current. */
    private PriorityParameters ownPriority(int priority) {
        PriorityParameters own = (PriorityParameters) Constructors.beside(this, PriorityParameters.class);
        own.setPriority(priority);
        return own;
    }

    private static ThreadGroup creatorsGroup() {
        ThreadGroup group = currentThread().getThreadGroup();
        return group == null ? FALLBACK_GROUP : group;
    }

    private static PriorityParameters creatorsPriority() {
        if (currentThread() instanceof RealtimeThread creator) {
            return (PriorityParameters) creator.scheduling.clone();
        }
        return new PriorityParameters(PriorityScheduler.instance().getNormPriority());
    }

    private static PriorityParameters asPriority(SchedulingParameters scheduling) {
        if (scheduling instanceof PriorityParameters priority) {
            PriorityScheduler.checkRange(priority.getPriority());
            return priority;
        }
        throw new IllegalArgumentException("the priority scheduler needs PriorityParameters");
    }

    private static void checkSupported(ReleaseParameters release, ProcessingGroupParameters group) {
        if (release != null && !(release instanceof PeriodicParameters)) {
            throw new UnsupportedOperationException("no ReleaseParameters but PeriodicParameters are supported");
        }
        if (group != null) {
            throw new UnsupportedOperationException("ProcessingGroupParameters are not supported; pass null");
        }
    }
}
