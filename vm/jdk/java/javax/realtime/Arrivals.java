package javax.realtime;

/**
 * The queue of a handler's incomplete releases, oldest first. A firing becomes a release unless it comes too soon or
 * finds the queue full, in which case a {@link Policy} decides. Methods need {@link Users#LOCK} unless they take it.
 */
final class Arrivals extends Releases {
    /** When each release is due: the time of its firing, or later if that keeps the minimum inter-arrival time. */
    private final TimeQueue queue = new TimeQueue();
    /** 1 while the oldest release is being handled, and otherwise 0. */
    private int begun;
    /** How many releases, from the oldest on, have been counted as deadline misses. */
    private int judged;
    /** When the last accepted firing was due. The inter-arrival time counts from it. */
    private long lastAccepted = Long.MIN_VALUE;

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
        long due = Math.max(time, Nanos.sum(lastAccepted, interarrival));
        if (due > time && whenTooSoon != Policy.SAVE) {
            return refuse(whenTooSoon, time, ArrivalViolation.TOO_SOON);
        }
        if (fireCount() >= queueLength && whenFull != Policy.SAVE) {
            return refuse(whenFull, time, ArrivalViolation.QUEUE_FULL);
        }

        // Growing the queue and launching the carrier can fail, so both come before the release is recorded.
        queue.reserve(queue.size() + 1L);
        if (!isOpen) {
            Vm.launch(thread);
            renewBudget();
        }

        queue.add(due);
        lastAccepted = due;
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
            for (int left = Math.min(limit, count); left > 0; left--) {
                remove(begun);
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

                due = queue.get(0);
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
        return queue.size() == 0 ? Nanos.NEVER : queue.get(0);
    }

    @Override
    long nextDeadline() {
        return judged == queue.size() ? Nanos.NEVER : Nanos.sum(queue.get(judged), deadline);
    }

    @Override
    void judge(long now) {
        while (now >= nextDeadline()) {
            judged++;
            Vm.noteMisses(thread, 1);
            if (hasMissHandler) {
                owedMisses++;
            }
        }
    }

    @Override
    void adopt(ReleaseParameters parameters) {
        AperiodicParameters aperiodic = parameters instanceof AperiodicParameters it ? it : null;
        SporadicParameters sporadic = parameters instanceof SporadicParameters it ? it : null;

        // With a length of zero, no firing could ever be accepted.
        queueLength = aperiodic == null ? 1 : Math.max(aperiodic.queueLength, 1);
        whenFull = aperiodic == null ? Policy.SAVE : aperiodic.whenFull;
        interarrival = sporadic == null ? 0 : sporadic.periodNanos;
        whenTooSoon = sporadic == null ? Policy.SAVE : sporadic.whenTooSoon;
        queue.reserve(queueLength + 1L);
    }

    /** Applies a policy other than {@code SAVE} to a firing that adds no release. */
    private ArrivalViolation refuse(Policy policy, long time, ArrivalViolation violation) {
        if (policy == Policy.REPLACE) {
            judge(time);
            // The newest release takes this firing's time, and so its deadline, unless it is complete or late.
            if (judged < queue.size()) {
                lastAccepted = Math.max(lastAccepted, time);
                queue.set(queue.size() - 1, lastAccepted);
            }
        }
        return policy == Policy.EXCEPT ? violation : ArrivalViolation.NONE;
    }

    private void complete(long now) {
        Vm.noteCompletion();
        review(now);
        remove(0);
        begun = 0;
        renewBudget();
        alertWatch();
    }

    private void remove(int index) {
        queue.remove(index);
        if (index < judged) {
            judged--;
        }
    }
}
