package javax.realtime;

/**
 * What one thread or handler asks of the processor. It holds only numbers and lies outside all scopes, so the
 * feasibility set can hold it wherever its owner is.
 */
final class Load implements Runnable {
    /** A need for {@code cost} nanoseconds of processor time once in each period, within the deadline. */
    static final class Demand {
        /** The {@link Users#key} of the parameter object that the values come from, or zero if there is none. */
        long key;
        /** The least time between releases, or zero if there is no such bound. */
        long period;
        long cost;
        long deadline;

        void set(long key, long period, long cost, long deadline) {
            this.key = key;
            this.period = period;
            this.cost = cost;
            this.deadline = deadline;
        }

        void describe(Timing timing) {
            if (timing == null) {
                set(0, 0, 0, Nanos.NEVER);
            } else {
                set(timing.users.key, timing.periodNanos, timing.costNanos, timing.deadlineNanos);
            }
        }

        void set(Demand other) {
            set(other.key, other.period, other.cost, other.deadline);
        }
    }

    int priority;
    /** From the release parameters. */
    final Demand own = new Demand();
    /** From the processing group's parameters. */
    final Demand group = new Demand();
    /** The next in the set, or for a draft, in the set that is being tried. */
    Load next;
    boolean isMember;
    /** The copy that the analysis reads and that proposals change. A draft has none. */
    final Load draft;

    Load(Load draft) {
        this.draft = draft;
    }

    /** Copies the numbers from the parameters, either of which may be null. */
    void describe(int priority, ReleaseParameters release, ProcessingGroupParameters budget) {
        // Threads at the plain priorities take turns, so they all delay each other.
        this.priority = Math.max(priority, Thread.MAX_PRIORITY);
        own.describe(release == null ? null : release.timing());
        group.describe(budget == null ? null : budget.timing());
    }

    /** Brings the draft up to date, and returns it as the new head of a list of drafts. */
    Load draftBefore(Load others) {
        draft.priority = priority;
        draft.own.set(own);
        draft.group.set(group);
        draft.next = others;
        return draft;
    }

    /** Leaves the feasibility set. {@link ScopeCleanup} runs this when the owner's scope is emptied. */
    @Override
    public void run() {
        Feasibility.unlink(this);
    }
}
