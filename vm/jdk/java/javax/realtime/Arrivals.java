package javax.realtime;

/**
 * The queue of a handler's incomplete releases, oldest first. A firing becomes a release unless it comes too soon or
 * finds the queue full, in which case a {@link Policy} decides. Methods need {@link Users#LOCK} unless they take it.
 */
final class Arrivals extends Releases {
    /** The only column of the queue. */
    private static final int DUE = 0;

    /** When each release is due: the time of its firing, or later if that keeps the minimum inter-arrival time. */
    private final RowQueue queue = new RowQueue(1);
    /** 1 while the oldest release is being handled, and otherwise 0. */
    private int begun;
    /** When the last accepted firing was due. */
    private long lastDue = Long.MIN_VALUE;
    /** A firing before this is too soon. It is fixed when the one before is accepted. */
    private long earliestArrival = Long.MIN_VALUE;

    // Copies from the release parameters, which a no-heap thread may be unable to reach.
    private int queueLength;
    private Policy whenFull = Policy.SAVE;
    private long interarrival;
    private Policy whenTooSoon = Policy.SAVE;

    Arrivals(RealtimeThread carrier) {
        super(carrier);
    }

    /**
     * Accepts or refuses one firing, and returns what the caller should throw, if anything. The carrier can begin a
     * release only once the lock is free, so handlers that are fired together run in order of priority.
     */
    ArrivalViolation arrive(long time) {
        if (time < earliestArrival && whenTooSoon != Policy.SAVE) {
            return refuse(whenTooSoon, time, ArrivalViolation.TOO_SOON);
        }
        if (fireCount() >= queueLength && whenFull != Policy.SAVE) {
            return refuse(whenFull, time, ArrivalViolation.QUEUE_FULL);
        }

        // Growing the queues and launching the carrier can fail, so they come before the release is recorded.
        queue.reserve(queue.size() + 1L);
        deadlines.reserve();
        if (!isOpen) {
            Vm.launch(thread);
            renewBudget();
        }

        lastDue = whenTooSoon == Policy.SAVE ? Math.max(time, Nanos.sum(lastDue, interarrival)) : time;
        earliestArrival = Nanos.sum(time, interarrival);
        queue.set(queue.add(), DUE, lastDue);
        addDeadline(released++, time);
        if (isOpen) {
            alertWatch();
        } else {
            setOpen(true, time);
        }
        return ArrivalViolation.NONE;
    }

    /** The releases that have not begun. */
    int fireCount() {
        return queue.size() - begun;
    }

    /** Drops up to {@code limit} releases that have not begun. Returns the former fire count. Takes the lock. */
    int discard(int limit) {
        synchronized (Users.LOCK) {
            judge(System.nanoTime());
            int count = fireCount();
            int dropped = Math.min(limit, count);
            deadlines.drop(firstWaiting(), firstWaiting() + dropped);
            for (int left = dropped; left > 0; left--) {
                queue.remove(begun);
            }
            // The carrier may be waiting for one of them to fall due.
            Vm.unpark(thread);
            return count;
        }
    }

    /** Completes the carrier's release, if any, and waits to begin the next. False if there is none. Takes the lock. */
    boolean next() {
        while (true) {
            long due;
            synchronized (Users.LOCK) {
                long now = System.nanoTime();
                if (begun > 0) {
                    complete(now);
                }
                if (queue.size() == 0) {
                    setOpen(false, now);
                    return false;
                }

                due = queue.get(0, DUE);
                if (due <= now) {
                    Vm.noteRelease(due, false);
                    begun = 1;
                    renewBudget();
                    return true;
                }
            }
            Vm.parkUntil(due, false);
        }
    }

    @Override
    long due() {
        return queue.size() == 0 ? Nanos.NEVER : queue.get(0, DUE);
    }

    @Override
    void associate(ReleaseParameters parameters) {
        // With a length of zero, no firing could ever be accepted.
        queueLength = parameters instanceof AperiodicParameters aperiodic ? Math.max(aperiodic.queueLength, 1) : 1;
        queue.reserve(queueLength + 1L);
    }

    @Override
    void adopt(ReleaseParameters parameters) {
        SporadicParameters sporadic = parameters instanceof SporadicParameters it ? it : null;
        whenFull = parameters instanceof AperiodicParameters aperiodic ? aperiodic.whenFull : Policy.SAVE;
        interarrival = sporadic == null ? 0 : sporadic.timing().periodNanos;
        whenTooSoon = sporadic == null ? Policy.SAVE : sporadic.whenTooSoon;
    }

    /** Applies a policy other than {@code SAVE} to a firing that adds no release. */
    private ArrivalViolation refuse(Policy policy, long time, ArrivalViolation violation) {
        if (policy == Policy.REPLACE) {
            judge(time);
            // The newest release's deadline counts from this firing, unless that release is complete or late.
            if (deadlines.dropNewest(released - 1)) {
                addDeadline(released - 1, time);
                alertWatch();
            }
        }
        return policy == Policy.EXCEPT ? violation : ArrivalViolation.NONE;
    }

    private void addDeadline(long number, long firedAt) {
        deadlines.add(number, 1, Nanos.sum(firedAt, deadline), 0, missHandler);
    }

    /** The number of the oldest release that has not begun. */
    private long firstWaiting() {
        return released - fireCount();
    }

    private void complete(long now) {
        Vm.noteCompletion();
        review(now);
        deadlines.drop(0, firstWaiting());
        queue.remove(0);
        begun = 0;
        renewBudget();
        alertWatch();
    }
}
