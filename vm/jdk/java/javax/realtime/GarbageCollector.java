package javax.realtime;

/** What a program can learn about a collector. {@link RealtimeSystem#currentGC} gives the application's own. */
public abstract class GarbageCollector {
    /** For subclasses. */
    public GarbageCollector() {
    }

    /** How long collection can keep a more urgent thread from running, in a new object. */
    public abstract RelativeTime getPreemptionLatency();
}
