package javax.realtime;

/**
 * Lists of the threads that follow a parameter object. They are linked through the threads' own fields, so joining one
 * allocates nothing. The parameter object holds the first thread, which is why it must be able to refer to them all.
 */
enum Users {
    OF_PRIORITY,
    OF_LIMITS;

    /** Guards every list, the values of the parameter objects, and each thread's choice of them. */
    static final Object LOCK = new Object();

    RealtimeThread after(RealtimeThread user) {
        return this == OF_PRIORITY ? user.nextOfPriority : user.nextOfLimits;
    }

    void link(RealtimeThread user, RealtimeThread next) {
        if (this == OF_PRIORITY) {
            user.nextOfPriority = next;
        } else {
            user.nextOfLimits = next;
        }
    }

    /** Unlinks the thread, and all that have ended, which would never be collected. Returns the new first. */
    RealtimeThread without(RealtimeThread first, RealtimeThread thread) {
        RealtimeThread kept = null;
        RealtimeThread user = first;
        while (user != null) {
            RealtimeThread next = after(user);
            if (user != thread && user.getState() != Thread.State.TERMINATED) {
                kept = user;
            } else {
                link(user, null);
                if (kept == null) {
                    first = next;
                } else {
                    link(kept, next);
                }
            }
            user = next;
        }
        return first;
    }
}
