package javax.realtime;

/**
 * A priority; a higher number runs first. Threads may share an instance, and all follow its changes. It and its
 * threads refer to each other, so they must be in the same scope or all outside scopes.
 */
public class PriorityParameters extends SchedulingParameters {
    private int priority;
    private RealtimeThread firstUser;

    /** Any number is accepted here. Its range is checked when a thread is given it. */
    public PriorityParameters(int priority) {
        this.priority = priority;
    }

    PriorityParameters() {
    }

    /** The priority. */
    public int getPriority() {
        return priority;
    }

    /**
     * Changes the priority, at once for all threads that use this instance.
     *
     * @throws IllegalArgumentException if a thread uses it and the priority is outside the scheduler's range
     */
    public void setPriority(int priority) throws IllegalArgumentException {
        synchronized (Users.LOCK) {
            remove(null);
            if (firstUser != null) {
                PriorityScheduler.checkRange(priority);
            }
            this.priority = priority;
            for (RealtimeThread user = firstUser; user != null; user = user.nextOfPriority) {
                Vm.setPriority(user, priority);
            }
        }
    }

    @Override
    public Object clone() {
        synchronized (Users.LOCK) {
            // The copy may be in an area that cannot refer to the users, even for a moment.
            RealtimeThread users = firstUser;
            firstUser = null;
            try {
                return super.clone();
            } finally {
                firstUser = users;
            }
        }
    }

    @Override
    public String toString() {
        return Integer.toString(priority);
    }

    /** Takes a thread over from its former parameters, if any. A refusal changes nothing. Needs the lock. */
    void adopt(RealtimeThread thread, PriorityParameters former) {
        PriorityScheduler.checkRange(priority);
        remove(thread);
        RealtimeThread others = firstUser;
        firstUser = thread;
        if (former != null && former != this) {
            former.remove(thread);
        }
        thread.nextOfPriority = others;
    }

    /** Whether a thread other than this one follows these parameters. Needs the lock. */
    boolean hasUserBesides(RealtimeThread thread) {
        remove(null);
        return firstUser != null && (firstUser != thread || thread.nextOfPriority != null);
    }

    private void remove(RealtimeThread thread) {
        firstUser = Users.OF_PRIORITY.without(firstUser, thread);
    }
}
