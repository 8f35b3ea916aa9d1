package javax.realtime;

/** The application's collector. */
final class CurrentCollector extends GarbageCollector {
    static final CurrentCollector INSTANCE = new CurrentCollector();

    private CurrentCollector() {
    }

    @Override
    public RelativeTime getPreemptionLatency() {
        return new RelativeTime(0, 100_000);
    }
}
