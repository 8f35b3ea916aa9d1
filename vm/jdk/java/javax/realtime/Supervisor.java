package javax.realtime;

/** A watch with a miss handler and an overrun handler. They count as attached while it is on duty. */
abstract class Supervisor extends SleepingWatch {
    private AsyncEventHandler missHandler;
    private AsyncEventHandler overrunHandler;

    Supervisor(String name) {
        super(name);
    }

    /** Either may be null. */
    final void employ(AsyncEventHandler forMisses, AsyncEventHandler forOverruns) {
        missHandler = exchange(missHandler, forMisses);
        overrunHandler = exchange(overrunHandler, forOverruns);
    }

    final void fire(long misses, long overruns, long now) {
        fire(missHandler, misses, now);
        fire(overrunHandler, overruns, now);
    }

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
