package javax.realtime;

/** Fires the miss and overrun handlers of one thread or handler. */
final class ReleaseWatch extends Supervisor {
    private final Releases releases;

    ReleaseWatch(Releases releases) {
        super("Release watch");
        this.releases = releases;
    }

    @Override
    long look(long now) {
        ReleaseParameters parameters = releases.thread.settings.release;
        if (parameters != null) {
            employ(parameters.missHandler, parameters.overrunHandler);
        }

        releases.review(now);
        long misses = releases.owedMisses;
        long overruns = releases.owedOverruns;
        releases.owedMisses = 0;
        releases.owedOverruns = 0;
        fire(misses, overruns, now);

        return releases.needsWatch() ? releases.nextAlarm(now) : standDown();
    }
}
