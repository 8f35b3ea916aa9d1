package javax.realtime;

/**
 * The feasibility set, as a list with one {@link Load} for each member. A proposed change is analysed on drafts, which
 * are scratch copies of the loads. So no thread ever runs with parameters that are then refused, and the analysis,
 * which may take long, runs without {@link Users#LOCK} and holds up no release.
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
    /** The result of {@link #MAKE}, which runs under {@link Vm#inLastingArea} and cannot return one. */
    private static Load made;

    private Feasibility() {
    }

    /** Whether the set is feasible as it is. */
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

    /** Sets the member's parameters and adds it to the set, if the set is feasible with them. */
    static boolean setIfFeasible(Settings member, SchedulingParameters scheduling, ReleaseParameters release,
            MemoryParameters memory, ProcessingGroupParameters group) {
        // An argument that is the member's present object means "leave this as it is". Storing it after the analysis
        // would undo a change that another thread has made meanwhile.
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

            member.set(
                    keepsScheduling ? member.scheduling : scheduling,
                    keepsRelease ? member.release : release,
                    keepsMemory ? member.memory : memory,
                    keepsGroup ? member.group : group);
            link(member);
            return true;
        }
    }

    /** Whether the set would be feasible if the parameters with this key had these values. Needs {@link #LOCK}. */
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

    /** Refreshes the members' drafts and returns them as a list, without the omitted load's unless that is null. */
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

    /** The member's load, made on first use. A scoped member leaves the set when its scope is emptied. */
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
