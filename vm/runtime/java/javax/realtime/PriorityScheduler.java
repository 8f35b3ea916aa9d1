package javax.realtime;

/** Runs the ready thread of the highest priority. All its priorities are above those of plain threads. */
public class PriorityScheduler extends Scheduler {
    /** The lowest real-time priority. */
    public static final int MIN_PRIORITY;
    /** The highest real-time priority. */
    public static final int MAX_PRIORITY;

    // Assigned here, so that javac does not copy one VM's range into a program's class files.
    static {
        MIN_PRIORITY = 11;
        MAX_PRIORITY = 38;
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

    /** The highest priority that the thread can have: for a plain one, that of its group. */
    public static int getMaxPriority(Thread thread) {
        if (isRealtime(thread)) {
            return MAX_PRIORITY;
        }
        ThreadGroup group = thread.getThreadGroup();
        return group == null ? Thread.MAX_PRIORITY : group.getMaxPriority();
    }

    /** The lowest priority that the thread can have. */
    public static int getMinPriority(Thread thread) {
        return isRealtime(thread) ? MIN_PRIORITY : Thread.MIN_PRIORITY;
    }

    /** The default priority for the thread's kind. */
    public static int getNormPriority(Thread thread) {
        return isRealtime(thread) ? INSTANCE.getNormPriority() : Thread.NORM_PRIORITY;
    }

    @Override
    public String getPolicyName() {
        return "Fixed Priority";
    }

    static void checkRange(int priority) {
        if (priority < MIN_PRIORITY || priority > MAX_PRIORITY) {
            throw new IllegalArgumentException(
                    "priority " + priority + " is not between " + MIN_PRIORITY + " and " + MAX_PRIORITY);
        }
    }

    private static boolean isRealtime(Thread thread) {
        return Require.given(thread, "thread") instanceof RealtimeThread;
    }
}
