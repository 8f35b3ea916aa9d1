package javax.realtime;

/**
 * What the releases of threads and of handlers have in common: a deadline, a cost, and handlers for going over them.
 * A release is one unit of work: one period of a thread, or one firing of a handler.
 *
 * <p>Deadline misses and cost overruns are counted lazily, by {@link #review}, from the clock and the thread's
 * processor time. So a {@link ReleaseWatch} runs only if there is a miss or overrun handler to fire on time. Only the
 * watch touches those handlers, since they may be on the heap.
 *
 * <p>Times are values of {@link System#nanoTime}. Methods need {@link Users#LOCK} unless they say otherwise.
 */
abstract class Releases implements Runnable {
    final RealtimeThread thread;
    /** Whether a thread has been started and has not ended, or a handler has work. */
    boolean isOpen;

    /** Copies from the parameters, which a no-heap thread may be unable to reach. */
    long deadline = Nanos.NEVER;
    private long cost;
    boolean hasMissHandler;
    private boolean hasOverrunHandler;

    private ReleaseWatch watch;
    /** How often the watch has yet to fire the miss handler and the overrun handler. */
    long owedMisses;
    long owedOverruns;

    /** The thread's processor time when its budget was last renewed. */
    private long cpuAtRelease;
    private boolean hasOverrun;

    Releases(RealtimeThread thread) {
        this.thread = thread;
    }

    /** When the oldest release that is not complete was or will be due. */
    abstract long due();

    /** The first deadline that has been neither met nor counted as a miss. */
    abstract long nextDeadline();

    /** Counts the deadlines that have passed. */
    abstract void judge(long now);

    /** Copies the values that only this subclass uses from the parameters, which may be null. */
    abstract void adopt(ReleaseParameters parameters);

    /** Makes the watch, if the parameters call for one. It does not need the lock. */
    final void prepareFor(ReleaseParameters parameters) {
        if (watch == null && parameters != null && (parameters.hasMissHandler || parameters.hasOverrunHandler)) {
            Helpers.makeFor(this, this);
        }
    }

    /** Makes the watch, in the area that {@link Helpers#makeFor} chose. Another thread may have made one first. */
    @Override
    public final void run() {
        ReleaseWatch made = new ReleaseWatch(this);
        if (watch == null) {
            watch = made;
        }
    }

    /** Copies the values of new or changed parameters. They apply at once, but not to deadlines that have passed. */
    final void follow(ReleaseParameters parameters) {
        prepareFor(parameters);
        judge(System.nanoTime());

        deadline = parameters == null ? Nanos.NEVER : parameters.deadlineNanos;
        cost = parameters == null ? 0 : parameters.costNanos;
        hasMissHandler = parameters != null && parameters.hasMissHandler;
        hasOverrunHandler = parameters != null && parameters.hasOverrunHandler;
        adopt(parameters);

        alertWatch();
    }

    final void setOpen(boolean open, long since) {
        isOpen = open;
        alertWatch();
        alertGroup(since);
    }

    /** Tells the watch of the thread's processing group, if it has one, that work has begun at this time or ended. */
    final void alertGroup(long since) {
        GroupWatch groupWatch = thread.settings.groupWatch;
        if (groupWatch == null) {
            return;
        }
        if (isOpen) {
            groupWatch.serve(since);
        } else {
            groupWatch.nudge();
        }
    }

    /** Counts the misses and the overrun, if any, that have happened by now. */
    final void review(long now) {
        judge(now);
        if (isOpen && cost > 0 && !hasOverrun && budget() < 0) {
            hasOverrun = true;
            Vm.noteOverrun(thread);
            owedOverruns += hasOverrunHandler ? 1 : 0;
        }
    }

    final void renewBudget() {
        cpuAtRelease = Vm.cpuTime(thread);
        hasOverrun = false;
    }

    final boolean needsWatch() {
        return isOpen && (hasMissHandler || hasOverrunHandler);
    }

    /**
     * Has the watch work out its next alarm again, or go off duty if it is not needed. This is called after a deadline
     * has been met too: otherwise the watch would still wake at that deadline, and delay the next release.
     */
    final void alertWatch() {
        if (needsWatch()) {
            watch.alert();
        } else if (watch != null) {
            watch.nudge();
        }
    }

    /** The earliest time at which a handler may have to be fired. */
    final long nextAlarm(long now) {
        long miss = hasMissHandler ? nextDeadline() : Nanos.NEVER;
        boolean mayOverrun = hasOverrunHandler && cost > 0 && !hasOverrun;
        if (!mayOverrun) {
            return miss;
        }
        long overrun = SleepingWatch.whenSpent(Math.max(now, due()), budget());
        return Math.min(miss, overrun);
    }

    /** The processor time that the release has left. Negative after an overrun. */
    private long budget() {
        return cost - (Vm.cpuTime(thread) - cpuAtRelease);
    }
}
