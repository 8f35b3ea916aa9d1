package javax.realtime;

/**
 * Enforces the budget of a processing group while any member has work. Once it is spent, the members are held back
 * until the next period. What they overspent before the watch noticed is taken from that next period's budget.
 * All methods need {@link Users#LOCK}.
 */
final class GroupWatch extends Supervisor {
    private final ProcessingGroupParameters group;
    private boolean hasBegun;
    private long periodEnd = Nanos.NEVER;
    /** The current period's deadline, or {@link Nanos#NEVER} once that has passed. */
    private long deadline = Nanos.NEVER;
    /** The nanoseconds of processor time left in this period, negative if overspent. The first period fills it. */
    private long budget;
    private boolean isSpent = true;

    GroupWatch(ProcessingGroupParameters group) {
        super("Group watch");
        this.group = group;
    }

    /** Notes that a member has had work since this time. The group's start counts from the first such time. */
    void serve(long since) {
        alert();
        if (!hasBegun) {
            hasBegun = true;
            periodEnd = Start.resolve(group.startNanos, since);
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
        employ(group.missHandler, group.overrunHandler);

        // Charge the members, and find the oldest release that is not complete.
        Users members = group.users;
        boolean hasWork = false;
        long oldestWork = Nanos.NEVER;
        for (Settings member = members.first(); member != null; member = members.after(member)) {
            charge(member);
            if (member.thread.releases.isOpen) {
                hasWork = true;
                oldestWork = Math.min(oldestWork, member.thread.releases.due());
            }
        }

        // Each period has at most one miss and one overrun.
        boolean isMiss = now >= deadline && oldestWork < deadline;
        if (now >= deadline) {
            deadline = Nanos.NEVER;
        }
        boolean isOverrun = !isSpent && budget <= 0;
        isSpent |= isOverrun;

        replenish(now);
        for (Settings member = members.first(); member != null; member = members.after(member)) {
            Vm.holdBack(member.thread, isSpent && hasWork && !member.hasEnded);
        }
        fire(isMiss ? 1 : 0, isOverrun ? 1 : 0, now);

        if (!hasWork) {
            return standDown();
        }
        // Look again at the period's end, at its deadline, or when the budget could be spent, whichever is first.
        return Math.min(Math.min(periodEnd, deadline), isSpent ? Nanos.NEVER : whenSpent(now, budget));
    }

    /** Takes from the budget the processor time that the member has used since it was last charged. */
    private void charge(Settings member) {
        long cpu = Vm.cpuTime(member.thread);
        budget -= cpu - member.cpuCharged;
        member.cpuCharged = cpu;
    }

    /** If a new period has begun, refills the budget. Overspending carries over only into the very next period. */
    private void replenish(long now) {
        long periods = Nanos.periodsDue(periodEnd, group.periodNanos, now);
        if (periods > 0) {
            long periodStart = periodEnd + (periods - 1) * group.periodNanos;
            periodEnd = Nanos.sum(periodStart, group.periodNanos);
            deadline = Math.min(Nanos.sum(periodStart, group.deadlineNanos), periodEnd);
            budget = group.costNanos + (periods == 1 ? Math.min(budget, 0) : 0);
            isSpent = budget <= 0;
        }
    }
}
