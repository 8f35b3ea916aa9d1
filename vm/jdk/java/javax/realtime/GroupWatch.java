package javax.realtime;

/**
 * Enforces the budget of a processing group while any member has work. Once it is spent, the members are held back
 * until the next period. A period keeps the length, the deadline and the handlers that the group had when it began.
 * All methods need {@link Users#LOCK}.
 */
final class GroupWatch extends Supervisor {
    /** How often the watch looks for a member that runs after the deadline, in nanoseconds. */
    private static final long LATE_POLL = 1_000_000;

    private final Timing timing;
    /** When a member first had work. A relative start counts from it. */
    private long firstWork = Nanos.NEVER;
    /** Whether the first period has begun. */
    private boolean hasBegun;

    private long periodEnd;
    /** The current period's deadline, or {@link Nanos#NEVER} once that has passed. */
    private long deadline = Nanos.NEVER;
    private AsyncEventHandler periodsMissHandler;
    private AsyncEventHandler periodsOverrunHandler;

    /** The nanoseconds of processor time that the members have used in this period. */
    private long used;
    /** What they had used at its deadline. {@link Nanos#NEVER} before that, and once it has been missed. */
    private long usedAtDeadline = Nanos.NEVER;
    private boolean isSpent;

    GroupWatch(Timing timing) {
        super("Group watch");
        this.timing = timing;
    }

    /** Notes that a member has had work since this time. */
    void serve(long since) {
        alert();
        if (firstWork == Nanos.NEVER) {
            firstWork = since;
        }
    }

    /** Has the watch look once the lock is free, even if it is off duty, so that it sees the timing before a change. */
    void catchUp() {
        if (firstWork != Nanos.NEVER) {
            alert();
        }
    }

    /** Charges a member that leaves or ends for its last processor time, and stops holding it back. */
    void dismiss(Settings member) {
        charge(member);
        Vm.holdBack(member.thread, false);
        nudge();
    }

    @Override
    long look(long now) {
        if (!hasBegun) {
            periodEnd = Start.resolveInPhase(timing.startNanos, firstWork);
            takeHandlers();
        }

        // Charge the members, and find the oldest release that is not complete.
        Users members = timing.users;
        boolean hasWork = false;
        long oldestWork = Nanos.NEVER;
        for (Settings member = members.first(); member != null; member = members.after(member)) {
            charge(member);
            if (member.thread.releases.isOpen) {
                hasWork = true;
                oldestWork = Math.min(oldestWork, member.thread.releases.due());
            }
        }

        employ(periodsMissHandler, periodsOverrunHandler);
        fire(overrunHandler, hasOverrun() ? 1 : 0, now);
        fire(missHandler, hasMissed(now, oldestWork) ? 1 : 0, now);
        if (now >= periodEnd) {
            beginPeriod(now);
        }

        for (Settings member = members.first(); member != null; member = members.after(member)) {
            Vm.holdBack(member.thread, isSpent && hasWork && !member.hasEnded);
        }
        return hasWork ? nextAlarm(now) : standDown();
    }

    /** Takes from the budget the processor time that the member has used since it was last charged. */
    private void charge(Settings member) {
        long cpu = Vm.cpuTime(member.thread);
        used += cpu - member.cpuCharged;
        member.cpuCharged = cpu;
    }

    /** Compares what has been used with the cost, which may have changed. True if the budget has just been spent. */
    private boolean hasOverrun() {
        boolean wasSpent = isSpent;
        isSpent = used >= timing.costNanos;
        if (wasSpent && !isSpent) {
            // The cost has been raised, which refills a budget that was spent.
            usedAtDeadline -= usedAtDeadline == Nanos.NEVER ? 0 : used;
            used = 0;
        }
        return isSpent && !wasSpent && used > 0;
    }

    /** True once in a period, if a member is still held back at the deadline, or runs after it. */
    private boolean hasMissed(long now, long oldestWork) {
        boolean isMiss;
        if (now >= deadline) {
            isMiss = isSpent && oldestWork < deadline;
            usedAtDeadline = used;
            deadline = Nanos.NEVER;
        } else {
            isMiss = used > usedAtDeadline && now < periodEnd;
        }

        if (isMiss) {
            usedAtDeadline = Nanos.NEVER;
        }
        return isMiss;
    }

    private void beginPeriod(long now) {
        long period = timing.periodNanos;
        long periodStart = periodEnd + (Nanos.periodsDue(periodEnd, period, now) - 1) * period;
        hasBegun = true;
        periodEnd = Nanos.sum(periodStart, period);
        deadline = Math.min(Nanos.sum(periodStart, timing.deadlineNanos), periodEnd);
        takeHandlers();

        used = 0;
        usedAtDeadline = Nanos.NEVER;
        isSpent = timing.costNanos == 0;
    }

    private void takeHandlers() {
        periodsMissHandler = timing.missHandler;
        periodsOverrunHandler = timing.overrunHandler;
    }

    /** The period's end, its deadline, or when the budget could be spent or a member be late, whichever is first. */
    private long nextAlarm(long now) {
        long alarm = Math.min(periodEnd, deadline);
        if (isSpent) {
            return alarm;
        }
        if (usedAtDeadline != Nanos.NEVER && missHandler != null) {
            alarm = Math.min(alarm, Nanos.sum(now, LATE_POLL));
        }
        return Math.min(alarm, whenSpent(now, timing.costNanos - used));
    }
}
