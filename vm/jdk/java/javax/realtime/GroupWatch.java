package javax.realtime;

/**
 * Keeps the budget of a processing group while any member has work. Once it is spent, the members are held back until
 * the next period. What they used beyond it before the watch looked is taken from that period's budget.
 * All methods need the lock.
 */
final class GroupWatch extends Supervisor {
    private final ProcessingGroupParameters group;
    private boolean hasBegun;
    private long periodEnd = Nanos.NEVER;
    /** That of this period, until it has passed. */
    private long deadline = Nanos.NEVER;
    /** What is left of this period's. There is none before the first. */
    private long budget;
    private boolean isSpent = true;

    GroupWatch(ProcessingGroupParameters group) {
        super("Group watch");
        this.group = group;
    }

    /** A member has had work since this time. Periods count from the first, so they are in phase with its own. */
    void serve(long since) {
        alert();
        if (!hasBegun) {
            hasBegun = true;
            periodEnd = Start.resolve(group.startNanos, since);
        }
    }

    /** Settles with a member that leaves or ends. */
    void dismiss(Settings member) {
        charge(member);
        Vm.holdBack(member.thread, false);
        nudge();
    }

    @Override
    long look(long now) {
        employ(group.missHandler, group.overrunHandler);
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
        return Math.min(Math.min(periodEnd, deadline), isSpent ? Nanos.NEVER : whenSpent(now, budget));
    }

    private void charge(Settings member) {
        long cpu = Vm.cpuTime(member.thread);
        budget -= cpu - member.cpuCharged;
        member.cpuCharged = cpu;
    }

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
