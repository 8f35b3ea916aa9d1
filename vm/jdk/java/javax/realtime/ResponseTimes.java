package javax.realtime;

import javax.realtime.Load.Demand;

/**
 * Response-time analysis for fixed priorities on one processor. The worst case of a load begins when it is released
 * together with all its rivals: those of a higher or the same priority. Its n-th release is complete at the least time
 * that serves n of its costs and all that the rivals ask for until then. If that is after its next release, as a
 * deadline beyond the period allows, that one is examined too, until the busy period ends.
 *
 * <p>To those outside it, a processing group is one rival, which may spend a budget at the end of one period and
 * another at the start of the next. It must get its budget by its deadline at its lowest member's priority. Its members
 * are rivals only of each other, and are served only from the budget. An aperiodic member asks no more than the group.
 *
 * <p>For independent loads outside groups the answer is exact, and with groups it errs on the safe side. It knows
 * nothing of blocking. A step takes time linear in the size of the set, or with groups quadratic at worst.
 */
final class ResponseTimes {
    /** At a load of about 100% a busy period may last for ages. One that takes more steps counts as a miss. */
    private static final int MOST_STEPS = 100_000;

    private ResponseTimes() {
    }

    static boolean meetDeadlines(Load all) {
        for (Load load = all; load != null; load = load.next) {
            long blackout = 0;
            if (load.group.key != 0) {
                blackout = blackout(all, load);
                if (blackout == Nanos.NEVER) {
                    return false;
                }
            }
            boolean isExempt = load.own.deadline == Nanos.NEVER || (load.group.key != 0 && load.own.period == 0);
            if (!isExempt && !meetsDeadline(all, load, blackout)) {
                return false;
            }
        }
        return true;
    }

    private static boolean meetsDeadline(Load all, Load load, long blackout) {
        Demand own = load.own;
        if (own.period == 0 && own.cost > 0) {
            return false;
        }
        long releases = 1;
        long time = 1;
        for (int step = 0; step < MOST_STEPS; step++) {
            // Even a release of no known cost needs the processor for a moment.
            long work = Math.max(Nanos.product(releases, own.cost), 1);
            long end = load.group.key == 0 ? Nanos.sum(work, fromOutside(all, load, time))
                    : timeToServe(Nanos.sum(work, fromInside(all, load, time)), load.group, blackout);
            if (end == Nanos.NEVER || end - (releases - 1) * own.period > own.deadline) {
                return false;
            }
            if (end == time) {
                if (own.period == 0 || end <= Nanos.product(releases, own.period)) {
                    return true;
                }
                releases++;
            }
            time = end;
        }
        return false;
    }

    /**
     * The longest that a member's group may leave it unserved: from a budget that was spent as early as possible to one
     * that comes as late as possible. Never, if at its priority the budget may not be had by the group's deadline.
     */
    private static long blackout(Load all, Load member) {
        Demand group = member.group;
        long time = 1;
        for (int step = 0; step < MOST_STEPS; step++) {
            long end = Nanos.sum(Math.max(group.cost, 1), fromOutside(all, member, time));
            if (end > Math.min(group.deadline, group.period)) {
                break;
            }
            if (end == time) {
                return Nanos.sum(group.period - group.cost, end - group.cost);
            }
            time = end;
        }
        return Nanos.NEVER;
    }

    private static long timeToServe(long work, Demand group, long blackout) {
        if (group.cost == 0) {
            return Nanos.NEVER;
        }
        long pauses = Nanos.periodsIn(work, group.cost) - 1;
        return Nanos.sum(Nanos.sum(blackout, work), Nanos.product(pauses, group.period - group.cost));
    }

    /** The most that rivals outside the load's group, if it has one, ask for within the time. */
    private static long fromOutside(Load all, Load load, long time) {
        long work = 0;
        for (Load other = all; other != null; other = other.next) {
            Demand group = other.group;
            if (!isRival(other, load)) {
                continue;
            }
            if (group.key == 0) {
                work = Nanos.sum(work, within(time, other.own));
            } else if (group.key != load.group.key && isLastRivalOfItsGroup(other, load)) {
                work = Nanos.sum(work, within(Nanos.sum(time, Math.max(group.period - group.cost, 0)), group));
            }
        }
        return work;
    }

    /** The most that rivals in the load's group ask for within the time. */
    private static long fromInside(Load all, Load load, long time) {
        long work = 0;
        for (Load other = all; other != null; other = other.next) {
            if (isRival(other, load) && other.group.key == load.group.key) {
                work = Nanos.sum(work, within(time, other.own));
            }
        }
        return work;
    }

    private static long within(long time, Demand demand) {
        return Nanos.product(demand.period == 0 ? Nanos.NEVER : Nanos.periodsIn(time, demand.period), demand.cost);
    }

    private static boolean isRival(Load other, Load load) {
        return other != load && other.priority >= load.priority;
    }

    private static boolean isLastRivalOfItsGroup(Load rival, Load load) {
        for (Load other = rival.next; other != null; other = other.next) {
            if (other.group.key == rival.group.key && isRival(other, load)) {
                return false;
            }
        }
        return true;
    }
}
