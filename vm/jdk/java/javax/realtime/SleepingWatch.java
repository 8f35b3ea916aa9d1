package javax.realtime;

/** A watch that sleeps from one look at its owner to the next, and has a native thread only while it is on duty. */
abstract class SleepingWatch extends Watch {
    static final long OFF_DUTY = Long.MIN_VALUE;

    /** Looking at a budget more often would take the processor from the thread that is to use it up. */
    private static final long LEAST_BUDGET_SLEEP = 50_000;

    private boolean isOnDuty;

    SleepingWatch(String name) {
        super(name);
    }

    /** Does what is due, with the lock held. Returns when to look again, or {@link #OFF_DUTY}. */
    abstract long look(long now);

    /** Has it look as soon as the caller frees the lock. */
    final void alert() {
        if (isOnDuty) {
            Vm.unpark(this);
        } else {
            Vm.launch(this);
            isOnDuty = true;
        }
    }

    /** {@link #alert}, if it is on duty. */
    final void nudge() {
        if (isOnDuty) {
            Vm.unpark(this);
        }
    }

    /** When to look at a budget again: it cannot run out faster than time passes. */
    static long whenSpent(long from, long budget) {
        return Nanos.sum(from, Math.max(budget, LEAST_BUDGET_SLEEP));
    }

    @Override
    public final void run() {
        while (true) {
            try {
                long next;
                synchronized (Users.LOCK) {
                    next = look(System.nanoTime());
                    if (next == OFF_DUTY) {
                        isOnDuty = false;
                        return;
                    }
                }
                Vm.parkUntil(next, false);
            } catch (OutOfMemoryError e) {
                // A handler got no thread, or no room in its queue. That firing is lost, but later ones need not be.
                report(e);
            }
        }
    }
}
