package javax.realtime;

/** A watch that fires a miss handler and an overrun handler. While it is on duty they are attached, as to an event. */
abstract class Supervisor extends SleepingWatch {
    private AsyncEventHandler missHandler;
    private AsyncEventHandler overrunHandler;

    Supervisor(String name) {
        super(name);
    }

    /** Attaches these handlers in place of the former ones. Either may be null. */
    final void employ(AsyncEventHandler forMisses, AsyncEventHandler forOverruns) {
        missHandler = exchange(missHandler, forMisses);
        overrunHandler = exchange(overrunHandler, forOverruns);
    }

    final void fire(long misses, long overruns, long now) {
        fire(missHandler, misses, now);
        fire(overrunHandler, overruns, now);
    }

    /** Detaches both handlers, and returns {@link #OFF_DUTY} for {@link #look} to return. */
    final long standDown() {
        employ(null, null);
        return OFF_DUTY;
    }

    private static void fire(AsyncEventHandler handler, long times, long now) {
        for (long left = times; handler != null && left > 0; left--) {
            handler.arrivals.arrive(now);
        }
    }

    private static AsyncEventHandler exchange(AsyncEventHandler former, AsyncEventHandler next) {
        if (next != former && next != null) {
            next.carrier.attach();
        }
        if (next != former && former != null) {
            former.carrier.detach();
        }
        return next;
    }
}
