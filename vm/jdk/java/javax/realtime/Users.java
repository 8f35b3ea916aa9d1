package javax.realtime;

/**
 * The threads and handlers that follow one parameter object. The list is linked through their {@link Settings}, so
 * joining it allocates nothing. It is why a parameter object must be able to refer to its users. All methods need the
 * lock, and take time linear in the number of users.
 */
final class Users implements Runnable {
    /**
     * Guards all scheduling state: parameter objects and who uses them, releases, events and timers. Threads take turns
     * anyway, so finer locks would gain nothing. No application code runs under it.
     */
    static final Object LOCK = Helpers.newLock();

    /** The kinds of parameter object. A thread is on one list of each. */
    static final int OF_PRIORITY = 0;
    static final int OF_RELEASE = 1;
    static final int OF_LIMITS = 2;
    static final int OF_GROUP = 3;
    static final int KINDS = 4;

    private enum Task { ADD, REMOVE, ANNOUNCE, MEASURE_AREA, MEASURE_IMMORTAL }

    private static long lastKey;

    /** Stands for the parameter object where no reference to it may be kept. Never zero. */
    final long key;
    private final int kind;
    private Settings first;
    private int count;
    /** The arguments of {@link #run}. */
    private Task task;
    private Settings subject;
    /** The result of the tasks that measure. */
    private long mostBytes;
    /** A store here makes the VM check the assignment rule, and throw if it is broken. It is never read. */
    private Object probe;

    /** Takes the lock itself. */
    Users(int kind) {
        this.kind = kind;
        synchronized (LOCK) {
            key = ++lastKey;
        }
    }

    /** Throws {@link IllegalAssignmentError} unless this list and the user may refer to each other. */
    void admit(Settings user) {
        probe = user;
        probe = null;
        user.probe = this;
        user.probe = null;
    }

    /** Throws unless the parameter object may refer to all three times, so that a refusal changes none of them. */
    void admitTimes(RelativeTime period, RelativeTime cost, RelativeTime deadline) {
        probe = period;
        probe = cost;
        probe = deadline;
        probe = null;
    }

    /** Moves a user from one list to another. Either may be null. */
    static void move(Settings user, Users from, Users to) {
        if (from != null) {
            from.perform(Task.REMOVE, user);
        }
        if (to != null) {
            to.perform(Task.ADD, user);
        }
    }

    /** Tells each user that the parameter object has changed. */
    void announce() {
        perform(Task.ANNOUNCE, null);
    }

    /** The number of users that have not ended. */
    int count() {
        // With no subject, this unlinks only the threads that have ended.
        perform(Task.REMOVE, null);
        return count;
    }

    /** The most bytes that any user has allocated in its initial area. */
    long mostInInitialArea() {
        perform(Task.MEASURE_AREA, null);
        return mostBytes;
    }

    /** The most bytes that any user has allocated in the immortal area. */
    long mostInImmortal() {
        perform(Task.MEASURE_IMMORTAL, null);
        return mostBytes;
    }

    /** The head of the list. Only a thread that may touch the heap can walk it, since users may be there. */
    Settings first() {
        return first;
    }

    Settings after(Settings user) {
        return user.nextUser[kind];
    }

    private void perform(Task task, Settings subject) {
        this.task = task;
        this.subject = subject;
        try {
            // Outside scopes, a no-heap thread may share its parameters with threads on the heap. To walk that list
            // it needs inLastingArea, which lifts the no-heap check.
            if (Helpers.isScoped(this)) {
                run();
            } else {
                Vm.inLastingArea(this);
            }
        } finally {
            this.subject = null;
        }
    }

    /** Does the task. The sweep that every task begins with is all that {@code REMOVE} needs. */
    @Override
    public void run() {
        sweep();
        if (task == Task.ADD) {
            subject.nextUser[kind] = first;
            first = subject;
            count++;
        } else if (task == Task.ANNOUNCE) {
            for (Settings user = first; user != null; user = after(user)) {
                user.apply(kind);
            }
        } else if (task != Task.REMOVE) {
            measure();
        }
    }

    private void measure() {
        mostBytes = 0;
        for (Settings user = first; user != null; user = after(user)) {
            boolean isOfArea = task == Task.MEASURE_AREA;
            long bytes = isOfArea ? Vm.allocatedInArea(user.thread) : Vm.allocatedInImmortal(user.thread);
            mostBytes = Math.max(mostBytes, bytes);
        }
    }

    /** Unlinks the subject, and all threads that have ended, which the list would otherwise keep alive. */
    private void sweep() {
        Settings kept = null;
        Settings user = first;
        while (user != null) {
            Settings next = after(user);
            if (user != subject && !user.hasEnded) {
                kept = user;
            } else {
                user.nextUser[kind] = null;
                count--;
                if (kept == null) {
                    first = next;
                } else {
                    kept.nextUser[kind] = next;
                }
            }
            user = next;
        }
    }
}
