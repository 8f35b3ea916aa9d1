package javax.realtime;

/** The application's collector. */
final class CurrentCollector extends GarbageCollector {
    static final CurrentCollector INSTANCE = new CurrentCollector();

    /** The worst allocation in the latency table of docs/collectors.md, rounded up. */
    private static final int LONGEST_STEP_NANOS = 100_000;

    private CurrentCollector() {
    }

    /**
     * A measured figure, not a guarantee: a step is bounded in work, and its time depends on the machine. It leaves out
     * the start of a cycle under {@code --gc snapshot}, which has no bound.
     */
    @Override
    public RelativeTime getPreemptionLatency() {
        return new RelativeTime(0, LONGEST_STEP_NANOS);
    }
}
