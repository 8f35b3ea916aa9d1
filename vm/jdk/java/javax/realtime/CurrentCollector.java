package javax.realtime;

/** The application's collector. */
final class CurrentCollector extends GarbageCollector {
    static final CurrentCollector INSTANCE = new CurrentCollector();

    /** Above the p99.999 of an allocation in the latency table of docs/collectors.md. */
    private static final int LONGEST_STEP_NANOS = 100_000;

    private CurrentCollector() {
    }

    /**
     * A measured figure, not a guarantee: a step is bounded in work, and its time depends on the machine. The start of
     * a cycle under {@code --gc snapshot} has no bound, so there it is the longest time that can be written.
     */
    @Override
    public RelativeTime getPreemptionLatency() {
        return Vm.hasBoundedSteps() ? new RelativeTime(0, LONGEST_STEP_NANOS) : new RelativeTime(Long.MAX_VALUE, 0);
    }
}
