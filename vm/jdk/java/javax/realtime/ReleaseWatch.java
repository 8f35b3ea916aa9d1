package javax.realtime;

/**
 * Fires the miss and overrun handlers of one thread or handler. A release keeps the miss handler that it began with, so
 * one that has been replaced is kept for as long as it may have to be fired. Only one is: if another is replaced
 * meanwhile, its misses go to the present handler.
 */
final class ReleaseWatch extends Supervisor {
    private final Releases releases;
    private AsyncEventHandler formerMissHandler;

    ReleaseWatch(Releases releases) {
        super("Release watch");
        this.releases = releases;
    }

    @Override
    long look(long now) {
        releases.review(now);
        Timing timing = releases.thread.settings.release.timing();
        if (formerMissHandler == null && missHandler != timing.missHandler) {
            formerMissHandler = exchange(null, missHandler);
        }
        employ(timing.missHandler, timing.overrunHandler);

        long misses = releases.owedMisses;
        long overruns = releases.owedOverruns;
        releases.owedMisses = 0;
        releases.owedOverruns = 0;
        boolean isForFormer = formerMissHandler != null && formerMissHandler.number == releases.owedTo;
        fire(isForFormer ? formerMissHandler : missHandler, misses, now);
        fire(overrunHandler, overruns, now);

        if (formerMissHandler != null && !isStillNeeded(formerMissHandler)) {
            formerMissHandler = exchange(formerMissHandler, null);
        }
        boolean hasFormer = formerMissHandler != null;
        return releases.needsWatch() || hasFormer ? releases.nextAlarm(now, hasFormer) : standDown();
    }

    private boolean isStillNeeded(AsyncEventHandler former) {
        return former != missHandler && releases.deadlines.hasHandler(former.number);
    }
}
