package javax.realtime;

/**
 * A watch that calls {@link #look} in a loop, and sleeps until the time that each call returns. It is <em>on duty</em>
 * from {@link #alert} until a call returns {@link #OFF_DUTY}, and has a native thread only meanwhile.
 */
abstract class SleepingWatch extends Watch {
    static final long OFF_DUTY = Long.MIN_VALUE;

    /** In nanoseconds. Checking a budget more often would starve the thread whose budget it is. */
    private static final long MIN_BUDGET_SLEEP = 50_000;

    private boolean isOnDuty;

    SleepingWatch(String name) {
        super(name);
    }

    /** Does what is due, with {@link Users#LOCK} held. Returns when to look again, or {@link #OFF_DUTY}. */
    abstract long look(long now);

    /** Wakes this watch, or launches it if it is off duty. It looks as soon as the caller frees the lock. */
    final void alert() {
        if (isOnDuty) {
            Vm.unpark(this);
        } else {
            Vm.launch(this);
            isOnDuty = true;
        }
    }

    /** Wakes this watch if it is on duty, but does not launch it. */
    final void nudge() {
        if (isOnDuty) {
            Vm.unpark(this);
        }
    }

    /** When to check a budget again. It cannot be spent sooner than by a thread that runs without a break. */
    static long whenSpent(long from, long budget) {
        return Nanos.sum(from, Math.max(budget, MIN_BUDGET_SLEEP));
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
