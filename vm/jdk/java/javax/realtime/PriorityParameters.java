package javax.realtime;

/**
 * A priority; a higher number runs first. Threads may share an instance, and all follow its changes. It and its
 * threads refer to each other, so they must be in the same scope or all outside scopes.
 */
public class PriorityParameters extends SchedulingParameters {
    int priority;
    Users users = new Users(Users.OF_PRIORITY);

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
        assign(priority);
    }

    @Override
    public Object clone() {
        PriorityParameters copy;
        synchronized (Users.LOCK) {
            // Hide the field from super.clone(): the copy's area may be forbidden to refer to it, even for a moment.
            Users own = users;
            users = null;
            try {
                copy = (PriorityParameters) super.clone();
            } finally {
                users = own;
            }
        }
        copy.users = new Users(Users.OF_PRIORITY);
        return copy;
    }

    @Override
    public String toString() {
        return Integer.toString(priority);
    }

    final void assign(int priority) {
        synchronized (Users.LOCK) {
            if (users.count() > 0) {
                PriorityScheduler.checkRange(priority);
            }
            this.priority = priority;
            users.announce();
        }
    }
}
