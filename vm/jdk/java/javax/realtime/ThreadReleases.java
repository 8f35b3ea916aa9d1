package javax.realtime;

/**
 * A thread's progress through its releases: one for each period, or else one that lasts until the thread ends.
 *
 * <p>No timer makes the releases occur. {@link #judge} works out those that have occurred since it was last called, and
 * is called before anything that they depend on changes. So each release has the deadline, and is followed by the
 * period, that held at its time. A waiting thread times its own sleep, and wakes without taking the lock.
 */
final class ThreadReleases extends Releases {
    /** From the parameters: the period, zero unless they are periodic, and the start, as {@link Start} encodes it. */
    private long period;
    private long start;

    /** Whether periodic releases have been set going. New periodic parameters do that only at the next wait. */
    private boolean isPeriodic;
    private long nextRelease = Nanos.NEVER;
    private long lastRelease;
    /** How many releases the thread has taken up or dropped. The others that have occurred are pending. */
    private long taken;
    /** Whether the thread waits for a release that had not occurred when {@link #judge} was last called. */
    private boolean isWaiting;
    private boolean isDescheduled;
    /**
     * When the release that the thread is working on or waiting for is due, or never while the thread waits for
     * {@link #schedule}. It is read without the lock.
     */
    private volatile long wakeAt;

    /** Misses that the thread has not been told of. */
    private long misses;
    /** Whether the last call of {@link #next} reported a miss. */
    private boolean lastWasMiss;
    /** Whether the VM has been told of a release and not yet of its completion. */
    private boolean isNoted;

    ThreadReleases(RealtimeThread thread) {
        super(thread);
    }

    /** The thread is about to be started. Takes the lock. */
    void open() {
        synchronized (Users.LOCK) {
            long now = System.nanoTime();
            isPeriodic = period != 0;
            nextRelease = Start.resolve(start, now);
            released = 0;
            taken = 0;
            renewBudget();
            beginWaiting();
            setOpen(true, now);
        }
    }

    /** The thread has ended, or could not be started. Takes the lock. */
    void close() {
        synchronized (Users.LOCK) {
            long now = System.nanoTime();
            noteCompletion();
            review(now);
            nextRelease = Nanos.NEVER;
            isWaiting = false;
            deadlines.clear();
            setOpen(false, now);
        }
    }

    /**
     * If there is a miss that the thread has not been told of, returns false at once. Otherwise completes the current
     * release, waits for the next and returns true. Takes the lock.
     */
    boolean next(boolean interruptible) throws InterruptedException {
        if (period == 0) {
            throw new IllegalThreadStateException("the current thread has no PeriodicParameters");
        }
        if (interruptible) {
            Vm.propagate();
            throwIfInterrupted();
        }

        boolean isMiss;
        boolean advances;
        synchronized (Users.LOCK) {
            long now = System.nanoTime();
            noteCompletion();
            review(now);
            if (!isPeriodic) {
                isPeriodic = true;
                nextRelease = Start.resolve(start, now);
                misses = 0;
            }

            isMiss = misses > 0;
            // The first report of a run of misses leaves the thread in the release that overran.
            advances = !isMiss || lastWasMiss;
            lastWasMiss = isMiss;
            if (isMiss) {
                misses--;
            }
            if (advances) {
                advance(!isMiss);
            }
            alertWatch();
        }

        if (!isMiss) {
            await(interruptible);
        } else if (advances) {
            noteRelease();
        }
        return !isMiss;
    }

    /** Waits for the current release, without the lock. Unless it ends the wait, an interrupt stays pending. */
    void await(boolean interruptible) throws InterruptedException {
        boolean isInterrupted = false;
        for (long until = wakeAt; System.nanoTime() < until; until = wakeAt) {
            // A descheduled thread answers an interrupt only once it is scheduled again.
            boolean heedsInterrupt = interruptible && until != Nanos.NEVER;
            if (heedsInterrupt && Vm.isInterrupted()) {
                isInterrupted = true;
                releaseNow();
            } else {
                Vm.parkUntil(until, heedsInterrupt);
            }
        }

        noteRelease();
        if (isInterrupted) {
            throwIfInterrupted();
        }
    }

    /** Stops the releases. A wait that has begun is prolonged too, unless it is for the first. Takes the lock. */
    void deschedule() {
        synchronized (Users.LOCK) {
            if (period != 0) {
                setDescheduled(true);
            }
        }
    }

    /** A thread that is waiting for this skips the releases that have passed, and keeps its phase. Takes the lock. */
    void schedule() {
        synchronized (Users.LOCK) {
            setDescheduled(false);
        }
    }

    @Override
    long due() {
        return wakeAt;
    }

    @Override
    long nextDeadline() {
        long ofNextRelease = isSuspended() ? Nanos.NEVER : Nanos.sum(nextRelease, deadline);
        return Math.min(super.nextDeadline(), ofNextRelease);
    }

    @Override
    void judge(long now) {
        if (now >= nextRelease) {
            passPeriods(now);
        }
        super.judge(now);
    }

    @Override
    void missed(long count, long handler) {
        super.missed(count, handler);
        if (handler == 0) {
            misses += count;
            return;
        }

        // The handler is told in place of the thread, whose next wait then lasts until it is scheduled again.
        owedMisses += misses;
        misses = 0;
        isDescheduled |= isPeriodic;
    }

    @Override
    void adopt(ReleaseParameters parameters) {
        boolean hasPeriod = parameters instanceof PeriodicParameters;
        period = hasPeriod ? parameters.timing().periodNanos : 0;
        start = hasPeriod ? parameters.timing().startNanos : 0;
        if (hasPeriod) {
            return;
        }

        // A thread that waits still gets the release that it waits for. Any other stays in its most recent one.
        setDescheduled(false);
        if (!isWaiting) {
            isPeriodic = false;
            nextRelease = Nanos.NEVER;
            taken = released;
            deadlines.drop(0, released - 1);
        }
    }

    /** Makes the releases occur that are due by now. There is at least one. */
    private void passPeriods(long now) {
        // Parameters that became periodic while the thread waited for its only release wait for its call of next.
        isPeriodic &= period != 0;
        long step = isPeriodic ? period : Nanos.NEVER;
        long first = nextRelease;
        long count = Nanos.periodsDue(first, step, now);
        long last = first + (count - 1) * step;

        if (!isSuspended()) {
            deadlines.add(released, count, Nanos.sum(first, deadline), step, missHandler);
            released += count;
            lastRelease = last;
            if (isWaiting) {
                isWaiting = false;
                taken++;
                wakeAt = first;
            }
        }
        nextRelease = Nanos.sum(last, step);
    }

    /** Completes the current release, and takes up the next or else, if it may, begins to wait for that. */
    private void advance(boolean mayWait) {
        deadlines.drop(0, taken);
        renewBudget();

        if (mayWait && (isDescheduled || taken == released)) {
            // The releases that are pending when a descheduled thread begins to wait are lost.
            taken = released;
            deadlines.clear();
            beginWaiting();
        } else if (taken < released) {
            taken++;
            wakeAt = Math.max(0, lastRelease - Nanos.product(released - taken, period));
        }
    }

    private void beginWaiting() {
        isWaiting = true;
        wakeAt = isSuspended() ? Nanos.NEVER : nextRelease;
    }

    /** Whether periods pass without a release. */
    private boolean isSuspended() {
        return isWaiting && isDescheduled && released > 0;
    }

    private void setDescheduled(boolean descheduled) {
        judge(System.nanoTime());
        isDescheduled = descheduled;
        if (isWaiting) {
            beginWaiting();
            Vm.unpark(thread);
            alertWatch();
        }
    }

    /** Brings forward the release that the thread waits for, so that later periods count from now. Takes the lock. */
    private void releaseNow() {
        synchronized (Users.LOCK) {
            long now = System.nanoTime();
            judge(now);
            if (isWaiting && !isSuspended()) {
                nextRelease = now;
                judge(now);
                alertWatch();
            }
        }
    }

    private void noteRelease() {
        if (period != 0) {
            Vm.noteRelease(wakeAt, true);
            isNoted = true;
        }
    }

    private void noteCompletion() {
        if (isNoted) {
            Vm.noteCompletion();
            isNoted = false;
        }
    }

    /** Sleeps until a past time, so that the VM throws the right kind of exception for a pending interrupt. */
    private static void throwIfInterrupted() throws InterruptedException {
        Vm.sleepUntil(0);
    }
}
