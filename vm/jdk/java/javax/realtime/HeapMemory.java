package javax.realtime;

/** The garbage-collected heap. Its objects cannot refer to scoped ones. */
public final class HeapMemory extends MemoryArea {
    private static final HeapMemory INSTANCE = new HeapMemory();

    private HeapMemory() {
        super(0);
    }

    /** The application's only instance, which is itself immortal. */
    public static HeapMemory instance() {
        return INSTANCE;
    }
}
