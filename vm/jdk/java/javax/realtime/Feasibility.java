package javax.realtime;

/**
 * The feasibility set. A proposal is tried on drafts of the members' loads, so no thread ever runs with parameters that
 * are then refused, and the analysis, which may take long, holds up no release.
 */
final class Feasibility {
    /** Guards the drafts, and makes a test and its change one step. It is taken before {@link Users#LOCK}. */
    static final Object LOCK = Helpers.newLock();

    private static final Runnable MAKE = new Runnable() {
        @Override
        public void run() {
            made = new Load(new Load(null));
        }
    };

    /** The list is guarded by {@link Users#LOCK}. */
    private static Load first;
    /** Carries a new load out of {@link Vm#inLastingArea}. */
    private static Load made;

    private Feasibility() {
    }

    static boolean holds() {
        synchronized (LOCK) {
            return ResponseTimes.meetDeadlines(drafts(null));
        }
    }

    /** Returns whether the set is feasible afterwards. */
    static boolean add(Settings member) {
        synchronized (LOCK) {
            link(member);
            return holds();
        }
    }

    /** False if it was not a member. */
    static boolean remove(Settings member) {
        synchronized (Users.LOCK) {
            return member.load != null && unlink(member.load);
        }
    }

    /** Gives it the parameters and makes it a member, if the set is feasible then. */
    static boolean setIfFeasible(Settings member, SchedulingParameters scheduling, ReleaseParameters release,
            MemoryParameters memory, ProcessingGroupParameters group) {
        // What is merely kept must not undo a change that another thread makes during the analysis.
        boolean keepsScheduling = scheduling == member.scheduling;
        boolean keepsRelease = release == member.release;
        boolean keepsMemory = memory == member.memory;
        boolean keepsGroup = group == member.group;
        member.check(scheduling, release, memory, group);
        synchronized (LOCK) {
            Load load = loadOf(member);
            Load proposed = load.draftBefore(drafts(load));
            synchronized (Users.LOCK) {
                proposed.describe(PriorityScheduler.priorityIn(scheduling), release, group);
            }
            if (!ResponseTimes.meetDeadlines(proposed)) {
                return false;
            }
            member.set(keepsScheduling ? member.scheduling : scheduling, keepsRelease ? member.release : release,
                    keepsMemory ? member.memory : memory, keepsGroup ? member.group : group);
            link(member);
            return true;
        }
    }

    /** Whether the set would be feasible if the parameter object with this key had these values. Needs the lock. */
    static boolean allows(long key, long period, long cost, long deadline) {
        Load drafts = drafts(null);
        for (Load load = drafts; load != null; load = load.next) {
            if (load.own.key == key) {
                load.own.set(key, period, cost, deadline);
            } else if (load.group.key == key) {
                load.group.set(key, period, cost, deadline);
            }
        }
        return ResponseTimes.meetDeadlines(drafts);
    }

    /** False if it was not a member. Needs {@link Users#LOCK}. */
    static boolean unlink(Load load) {
        if (!load.isMember) {
            return false;
        }
        if (first == load) {
            first = load.next;
        } else {
            Load before = first;
            while (before.next != load) {
                before = before.next;
            }
            before.next = load.next;
        }
        load.next = null;
        load.isMember = false;
        return true;
    }

    private static void link(Settings member) {
        Load load = loadOf(member);
        synchronized (Users.LOCK) {
            if (!load.isMember && !member.hasEnded) {
                load.describe(member.scheduling.priority, member.release, member.group);
                load.next = first;
                load.isMember = true;
                first = load;
            }
        }
    }

    /** A list of the drafts of all members but one, which may be null. */
    private static Load drafts(Load omitted) {
        Load drafts = null;
        synchronized (Users.LOCK) {
            for (Load load = first; load != null; load = load.next) {
                if (load != omitted) {
                    drafts = load.draftBefore(drafts);
                }
            }
        }
        return drafts;
    }

    private static Load loadOf(Settings member) {
        if (member.load == null) {
            Vm.inLastingArea(MAKE);
            if (Helpers.isScoped(member)) {
                ScopeCleanup.arrange(member, made);
            }
            member.load = made;
        }
        return member.load;
    }
}
