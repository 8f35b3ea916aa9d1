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

    /** How many releases have occurred, which is also the number of the next. */
    long released;
    final Deadlines deadlines = new Deadlines();

    /** Copies from the parameters, which a no-heap thread may be unable to reach. New releases get the first two. */
    long deadline = Nanos.NEVER;
    long missHandler;
    private long cost;
    private boolean hasOverrunHandler;

    private ReleaseWatch watch;
    /** How often the watch has yet to fire a miss handler, and that handler's number. */
    long owedMisses;
    long owedTo;
    /** How often it has yet to fire the overrun handler. */
    long owedOverruns;

    /** The thread's processor time when its budget was last renewed. */
    private long cpuAtRelease;
    private boolean hasOverrun;

    Releases(RealtimeThread thread) {
        this.thread = thread;
    }

    /** When the oldest release that is not complete was or will be due. */
    abstract long due();

    /** Copies the values that only this subclass uses from the parameters. */
    abstract void adopt(ReleaseParameters parameters);

    /** Copies the values that count only as they are when the parameters are given to the thread or handler. */
    void associate(ReleaseParameters parameters) {
    }

    /** The first deadline that has been neither met nor counted as a miss. */
    long nextDeadline() {
        return deadlines.next();
    }

    /** Counts the deadlines that have passed. */
    void judge(long now) {
        deadlines.expire(now, this);
    }

    /** Notes so many misses of releases whose miss handler has this number, or zero if they have none. */
    void missed(long count, long handler) {
        Vm.noteMisses(thread, count);
        if (handler != 0) {
            owedMisses += count;
            owedTo = handler;
        }
    }

    /** Makes the watch, if the parameters call for one. It does not need the lock. */
    final void prepareFor(Timing timing) {
        if (watch == null && (timing.missHandlerNumber != 0 || timing.hasOverrunHandler)) {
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

    /** Copies the values of new or changed parameters, after accounting for all that happened under the former. */
    final void follow(ReleaseParameters parameters) {
        Timing timing = parameters.timing();
        prepareFor(timing);
        review(System.nanoTime());

        deadline = timing.deadlineNanos;
        missHandler = timing.missHandlerNumber;
        cost = timing.costNanos;
        hasOverrunHandler = timing.hasOverrunHandler;
        // A release whose cost has been raised can overrun again.
        hasOverrun = hasOverrun && budget() <= 0;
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
        if (isOpen && cost > 0 && !hasOverrun && budget() <= 0) {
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
        return isOpen && (missHandler != 0 || hasOverrunHandler);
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
    final long nextAlarm(long now, boolean hasFormerMissHandler) {
        long miss = missHandler != 0 || hasFormerMissHandler ? nextDeadline() : Nanos.NEVER;
        boolean mayOverrun = hasOverrunHandler && cost > 0 && !hasOverrun;
        if (!mayOverrun) {
            return miss;
        }
        long overrun = SleepingWatch.whenSpent(Math.max(now, due()), budget());
        return Math.min(miss, overrun);
    }

    /** The processor time that the release has left. Zero or less after an overrun. */
    private long budget() {
        return cost - (Vm.cpuTime(thread) - cpuAtRelease);
    }
}
