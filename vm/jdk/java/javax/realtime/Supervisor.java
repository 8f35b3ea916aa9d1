package javax.realtime;

/** A watch that fires a miss handler and an overrun handler. While it is on duty they are attached, as to an event. */
abstract class Supervisor extends SleepingWatch {
    AsyncEventHandler missHandler;
    AsyncEventHandler overrunHandler;

    Supervisor(String name) {
        super(name);
    }

    /** Attaches these handlers in place of the former ones. Either may be null. */
    final void employ(AsyncEventHandler forMisses, AsyncEventHandler forOverruns) {
        missHandler = exchange(missHandler, forMisses);
        overrunHandler = exchange(overrunHandler, forOverruns);
    }

    /** Detaches both handlers, and returns {@link #OFF_DUTY} for {@link #look} to return. */
    final long standDown() {
        employ(null, null);
        return OFF_DUTY;
    }

    /** The handler may be null. */
    static void fire(AsyncEventHandler handler, long times, long now) {
        for (long left = times; handler != null && left > 0; left--) {
            handler.arrivals.arrive(now);
        }
    }

    /** Attaches the next handler in place of the former, and returns it. Either may be null. */
    static AsyncEventHandler exchange(AsyncEventHandler former, AsyncEventHandler next) {
        if (next != former && next != null) {
            next.carrier.attach();
        }
        if (next != former && former != null) {
            former.carrier.detach();
        }
        return next;
    }
}
