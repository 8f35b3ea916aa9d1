package javax.realtime;

/** A handler's releases that are not complete, and the policies that decide which firings become one. */
final class Arrivals extends Releases {
    /** When each is due. That is when it was fired, unless it was put off to keep the inter-arrival time. */
    private final TimeQueue queue = new TimeQueue();
    /** 1 while the oldest is being handled, and otherwise 0. */
    private int begun;
    /** How many of the oldest have missed their deadlines. */
    private int judged;
    private long lastAccepted = Long.MIN_VALUE;

    private int queueLength;
    private Policy whenFull = Policy.SAVE;
    private long interarrival;
    private Policy whenTooSoon = Policy.SAVE;

    Arrivals(RealtimeThread carrier) {
        super(carrier);
    }

    /** A firing. The carrier runs only once the lock is free, so handlers that are fired together run by priority. */
    ArrivalViolation arrive(long time) {
        long due = Math.max(time, Nanos.sum(lastAccepted, interarrival));
        if (due > time && whenTooSoon != Policy.SAVE) {
            return refuse(whenTooSoon, time, ArrivalViolation.TOO_SOON);
        }
        if (fireCount() >= queueLength && whenFull != Policy.SAVE) {
            return refuse(whenFull, time, ArrivalViolation.QUEUE_FULL);
        }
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

    /** Takes up to so many off the fire count, and returns what it was. Takes the lock. */
    int discard(int most) {
        synchronized (Users.LOCK) {
            judge(System.nanoTime());
            int count = fireCount();
            for (int left = Math.min(most, count); left > 0; left--) {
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
            owedMisses += hasMissHandler ? 1 : 0;
        }
    }

    @Override
    void adopt(ReleaseParameters parameters) {
        AperiodicParameters aperiodic = parameters instanceof AperiodicParameters it ? it : null;
        SporadicParameters sporadic = parameters instanceof SporadicParameters it ? it : null;
        // Without one place, no firing could ever be accepted.
        queueLength = aperiodic == null ? 1 : Math.max(aperiodic.queueLength, 1);
        whenFull = aperiodic == null ? Policy.SAVE : aperiodic.whenFull;
        interarrival = sporadic == null ? 0 : sporadic.periodNanos;
        whenTooSoon = sporadic == null ? Policy.SAVE : sporadic.whenTooSoon;
        queue.reserve(queueLength + 1L);
    }

    private ArrivalViolation refuse(Policy policy, long time, ArrivalViolation violation) {
        if (policy == Policy.REPLACE) {
            judge(time);
            // The newest release takes this firing's time, and so its deadline, unless it is over or has missed.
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
