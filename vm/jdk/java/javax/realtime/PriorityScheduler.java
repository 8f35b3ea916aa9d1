package javax.realtime;

/**
 * Runs the ready thread of the highest priority. All its own priorities are above those of plain threads. It accepts
 * those too, 1 to 10: a real-time thread or handler that has one takes turns with the plain threads.
 */
public class PriorityScheduler extends Scheduler {
    /** The lowest real-time priority. */
    public static final int MIN_PRIORITY;
    /** The highest real-time priority, which {@code --max-priority} sets. */
    public static final int MAX_PRIORITY;

    // Assigned here, so that javac does not copy one VM's range into a program's class files.
    static {
        MIN_PRIORITY = 11;
        MAX_PRIORITY = Vm.maxPriority();
    }

    private static final PriorityScheduler INSTANCE = new PriorityScheduler();

    /** For subclasses. */
    protected PriorityScheduler() {
    }

    /** The scheduler of all real-time threads. */
    public static PriorityScheduler instance() {
        return INSTANCE;
    }

    /** The highest real-time priority. */
    public int getMaxPriority() {
        return MAX_PRIORITY;
    }

    /** The lowest real-time priority. */
    public int getMinPriority() {
        return MIN_PRIORITY;
    }

    /** The default real-time priority, a third of the way up the range. */
    public int getNormPriority() {
        return MIN_PRIORITY + (MAX_PRIORITY - MIN_PRIORITY) / 3;
    }

    /** The highest priority that the thread can have: for a plain one its group's, and for null this scheduler's. */
    public static int getMaxPriority(Thread thread) {
        if (isRealtime(thread)) {
            return MAX_PRIORITY;
        }
        ThreadGroup group = thread.getThreadGroup();
        return group == null ? Thread.MAX_PRIORITY : group.getMaxPriority();
    }

    /** The lowest priority of the thread's kind, or for null of real-time threads. */
    public static int getMinPriority(Thread thread) {
        return isRealtime(thread) ? MIN_PRIORITY : Thread.MIN_PRIORITY;
    }

    /** The default priority of the thread's kind, or for null of real-time threads. */
    public static int getNormPriority(Thread thread) {
        return isRealtime(thread) ? INSTANCE.getNormPriority() : Thread.NORM_PRIORITY;
    }

    @Override
    public String getPolicyName() {
        return "Fixed Priority";
    }

    /**
     * Whether response-time analysis shows that all members of the feasibility set meet their deadlines, whatever their
     * phases. It takes the stated costs on trust, and knows nothing of threads outside the set, of blocking on locks or
     * of the VM's own work. An aperiodic member with a cost leaves no time for those at or below its priority, unless
     * it is in a processing group. A thread leaves the set when it ends, and a scoped member with its scope.
     */
    @Override
    public boolean isFeasible() {
        return Feasibility.holds();
    }

    @Override
    protected boolean addToFeasibility(Schedulable schedulable) {
        return Feasibility.add(settingsOf(schedulable));
    }

    @Override
    protected boolean removeFromFeasibility(Schedulable schedulable) {
        Require.given(schedulable, "schedulable");
        boolean mayBeMember = schedulable instanceof RealtimeThread || schedulable instanceof AsyncEventHandler;
        return mayBeMember && Feasibility.remove(settingsOf(schedulable));
    }

    @Override
    public boolean setIfFeasible(Schedulable schedulable, ReleaseParameters release, MemoryParameters memory) {
        return setIfFeasible(schedulable, release, memory, settingsOf(schedulable).group);
    }

    @Override
    public boolean setIfFeasible(Schedulable schedulable, ReleaseParameters release, MemoryParameters memory,
            ProcessingGroupParameters group) {
        return setIfFeasible(schedulable, settingsOf(schedulable).scheduling, release, memory, group);
    }

    @Override
    public boolean setIfFeasible(Schedulable schedulable, SchedulingParameters scheduling, ReleaseParameters release,
            MemoryParameters memory, ProcessingGroupParameters group) {
        return Feasibility.setIfFeasible(settingsOf(schedulable), scheduling, release, memory, group);
    }

    /**
     * Fires a handler as an event would. Null has no effect.
     *
     * @throws UnsupportedOperationException for a thread, which only its start and its periods release
     */
    @Override
    public void fireSchedulable(Schedulable schedulable) {
        if (schedulable == null) {
            return;
        }
        if (!(schedulable instanceof AsyncEventHandler handler)) {
            throw new UnsupportedOperationException("only an AsyncEventHandler can be fired");
        }
        handler.fire();
    }

    /** The priority that the parameters stand for, if this scheduler accepts them. Null stands for the norm. */
    static int priorityIn(SchedulingParameters scheduling) {
        if (scheduling == null) {
            return INSTANCE.getNormPriority();
        }
        if (!(scheduling instanceof PriorityParameters parameters)) {
            throw new IllegalArgumentException("the priority scheduler needs PriorityParameters");
        }
        checkRange(parameters.priority);
        return parameters.priority;
    }

    static void checkRange(int priority) {
        if (priority < Thread.MIN_PRIORITY) {
            throw new IllegalArgumentException("priority " + priority + " is below the lowest, " + Thread.MIN_PRIORITY);
        }
        if (priority > MAX_PRIORITY) {
            throw new IllegalArgumentException("priority " + priority + " is above the highest, " + MAX_PRIORITY
                    + "; --max-priority can raise that up to 265");
        }
    }

    private static Settings settingsOf(Schedulable schedulable) {
        if (Require.given(schedulable, "schedulable") instanceof RealtimeThread thread) {
            return thread.settings;
        }
        if (schedulable instanceof AsyncEventHandler handler) {
            return handler.carrier.settings;
        }
        throw new IllegalArgumentException("the priority scheduler runs only real-time threads and handlers");
    }

    /** Null stands for any real-time thread. */
    private static boolean isRealtime(Thread thread) {
        return thread == null || thread instanceof RealtimeThread;
    }
}
