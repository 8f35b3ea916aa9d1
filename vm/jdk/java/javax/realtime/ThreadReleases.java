package javax.realtime;

/** A thread's progress through its releases: one for each period, or else one that lasts until the thread ends. */
final class ThreadReleases extends Releases {
    /** Zero unless the thread is periodic. */
    private long period;
    /** The time of the first release, as {@link Start} encodes it. */
    private long start;

    /** When the release that the thread is working on or waiting for is due. */
    private long current;
    /** {@link #current}, or never while the thread waits for {@link #schedule}. It is read without the lock. */
    private volatile long wakeAt;
    /** The earliest release that has been neither completed nor counted as a miss. */
    private long unjudged;
    /** Misses that the thread has not been told of. */
    private long misses;
    /** Whether the last call of {@link #next} reported a miss. */
    private boolean lastWasMiss;
    private boolean isDescheduled;
    private boolean isInFirstRelease;
    /**
     * Whether the current release has yet to begin, so that {@link #next} must wait for it and not for the one after.
     * The thread runs in this state after an interrupted wait, or after it became periodic with a start in the future.
     */
    private boolean isAhead;
    /** Whether the VM has been told of a release and not yet of its completion. */
    private boolean isNoted;

    ThreadReleases(RealtimeThread thread) {
        super(thread);
    }

    /** The thread is about to be started. Takes the lock. */
    void open() {
        synchronized (Users.LOCK) {
            long now = System.nanoTime();
            begin(now);
            isInFirstRelease = true;
            setOpen(true, now);
        }
    }

    /** The thread has ended, or could not be started. Takes the lock. */
    void close() {
        synchronized (Users.LOCK) {
            complete();
            setOpen(false, System.nanoTime());
        }
    }

    /**
     * Completes the current release. If there is a miss that the thread has not been told of, returns false at once.
     * Otherwise waits for the next release and returns true. Takes the lock.
     */
    boolean next(boolean interruptible) throws InterruptedException {
        if (period == 0) {
            throw new IllegalThreadStateException("the current thread has no PeriodicParameters");
        }
        if (interruptible) {
            throwIfInterrupted();
        }

        boolean isMiss;
        boolean advances;
        synchronized (Users.LOCK) {
            complete();
            renewBudget();

            isMiss = misses > 0;
            // The first report of a run of misses leaves the thread in the release that overran.
            advances = isMiss ? lastWasMiss : !isAhead;
            if (advances) {
                current = Nanos.sum(current, period);
            }
            if (isMiss) {
                misses--;
            } else {
                unjudged = Math.max(unjudged, current);
            }

            lastWasMiss = isMiss;
            isAhead = !isMiss;
            isInFirstRelease = false;
            wakeAt = isDescheduled && !isMiss ? Nanos.NEVER : current;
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
        while (System.nanoTime() < wakeAt) {
            if (interruptible) {
                throwIfInterrupted();
            }
            Vm.parkUntil(wakeAt, interruptible);
        }
        noteRelease();
        isAhead = false;
    }

    /** Stops the releases. A wait that has begun is prolonged too, unless it is for the first. Takes the lock. */
    void deschedule() {
        synchronized (Users.LOCK) {
            isDescheduled = true;
            if (isOpen && period != 0 && !isInFirstRelease && System.nanoTime() < wakeAt) {
                wakeAt = Nanos.NEVER;
                alertWatch();
            }
        }
    }

    /** A thread that is waiting for this skips the releases that have passed, and keeps its phase. Takes the lock. */
    void schedule() {
        synchronized (Users.LOCK) {
            isDescheduled = false;
            if (wakeAt == Nanos.NEVER) {
                long skipped = period == 0 ? 0 : Nanos.periodsDue(current, period, System.nanoTime());
                moveTo(Nanos.sum(current, skipped * period));
                alertWatch();
            }
        }
    }

    @Override
    long due() {
        return wakeAt;
    }

    @Override
    long nextDeadline() {
        return isOpen && wakeAt != Nanos.NEVER ? Nanos.sum(unjudged, deadline) : Nanos.NEVER;
    }

    @Override
    void judge(long now) {
        long first = nextDeadline();
        if (now < first) {
            return;
        }

        // A thread that is not periodic has one deadline, so the next is infinitely far away.
        long step = period == 0 ? Nanos.NEVER : period;
        long missed = Nanos.periodsDue(first, step, now);
        unjudged = Nanos.sum(unjudged, missed * step);
        misses += missed;
        Vm.noteMisses(thread, missed);

        if (hasMissHandler) {
            // The handler is told in place of the thread, whose next wait then lasts until it is scheduled again.
            owedMisses += misses;
            misses = 0;
            isDescheduled |= period != 0;
        }
    }

    @Override
    void adopt(ReleaseParameters parameters) {
        boolean wasPeriodic = period != 0;
        PeriodicParameters periodic = parameters instanceof PeriodicParameters it ? it : null;
        period = periodic == null ? 0 : periodic.periodNanos;
        start = periodic == null ? 0 : periodic.startNanos;

        if (wasPeriodic && periodic == null) {
            schedule();
        } else if (!wasPeriodic && periodic != null && isOpen) {
            long now = System.nanoTime();
            begin(now);
            isAhead = current > now;
        }
    }

    private void begin(long now) {
        misses = 0;
        lastWasMiss = false;
        renewBudget();
        moveTo(Start.resolve(start, now));
    }

    private void moveTo(long release) {
        current = release;
        unjudged = release;
        wakeAt = release;
        Vm.unpark(thread);
    }

    private void noteRelease() {
        if (period != 0) {
            Vm.noteRelease(current, true);
            isNoted = true;
        }
    }

    private void complete() {
        if (isNoted) {
            Vm.noteCompletion();
            isNoted = false;
        }
        review(System.nanoTime());
    }

    /** Sleeps until a past time, so that the VM throws the right kind of exception for a pending interrupt. */
    private static void throwIfInterrupted() throws InterruptedException {
        Vm.sleepUntil(0);
    }
}
