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
    private static final int MAX_STEPS = 100_000;

    private ResponseTimes() {
    }

    /** Whether every load of the list that begins with {@code all} meets its deadline. */
    static boolean meetDeadlines(Load all) {
        for (Load load = all; load != null; load = load.next) {
            boolean isInGroup = load.group.key != 0;
            long blackout = 0;
            if (isInGroup) {
                blackout = blackout(all, load);
                if (blackout == Nanos.NEVER) {
                    return false;
                }
            }

            // An aperiodic member of a group is not tested itself: only its group's budget is, above.
            boolean isExempt = load.own.deadline == Nanos.NEVER || (isInGroup && load.own.period == 0);
            if (!isExempt && !meetsDeadline(all, load, blackout)) {
                return false;
            }
        }
        return true;
    }

    /**
     * Finds when each release of the busy period is complete, by fixed-point iteration: {@code time} is a guess, and
     * {@code end} is when the work that is asked for within that guess is done. Both count from the first release.
     */
    private static boolean meetsDeadline(Load all, Load load, long blackout) {
        Demand own = load.own;
        if (own.period == 0 && own.cost > 0) {
            // Nothing bounds how often it is released, so nothing bounds its demand.
            return false;
        }

        long releases = 1;
        long time = 1;
        for (int step = 0; step < MAX_STEPS; step++) {
            // Even a release of no known cost needs the processor for a moment.
            long work = Math.max(Nanos.product(releases, own.cost), 1);
            long end;
            if (load.group.key == 0) {
                end = Nanos.sum(work, fromOutside(all, load, time));
            } else {
                end = timeToServe(Nanos.sum(work, fromInside(all, load, time)), load.group, blackout);
            }

            long releasedAt = (releases - 1) * own.period;
            if (end == Nanos.NEVER || end - releasedAt > own.deadline) {
                return false;
            }

            if (end == time) {
                // The guess was right. The busy period is over unless the next release has come meanwhile.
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
     * that comes as late as possible. {@link Nanos#NEVER} if rivals at or above the member's priority can keep the
     * group from getting its budget by its deadline.
     */
    private static long blackout(Load all, Load member) {
        Demand group = member.group;
        long time = 1;
        for (int step = 0; step < MAX_STEPS; step++) {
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

    /** How long a group takes to serve the work: the blackout, the work, and a pause after each budget but the last. */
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
                // A group may spend its budget as late as the end of its period, which acts as release jitter.
                long jitter = Math.max(group.period - group.cost, 0);
                work = Nanos.sum(work, within(Nanos.sum(time, jitter), group));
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

    /** The most processor time that the demand asks for within the time. */
    private static long within(long time, Demand demand) {
        long releases = demand.period == 0 ? Nanos.NEVER : Nanos.periodsIn(time, demand.period);
        return Nanos.product(releases, demand.cost);
    }

    private static boolean isRival(Load other, Load load) {
        return other != load && other.priority >= load.priority;
    }

    /** Picks one rival of each group, so that the group's budget is counted once. */
    private static boolean isLastRivalOfItsGroup(Load rival, Load load) {
        for (Load other = rival.next; other != null; other = other.next) {
            if (other.group.key == rival.group.key && isRival(other, load)) {
                return false;
            }
        }
        return true;
    }
}
