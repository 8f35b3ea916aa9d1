package javax.realtime;

/** The area whose objects last as long as the application. Its objects cannot refer to scoped ones. */
public final class ImmortalMemory extends MemoryArea {
    private static final ImmortalMemory INSTANCE = new ImmortalMemory();

    private ImmortalMemory() {
        super(0);
    }

    /** The application's only instance, which is itself immortal. */
    public static ImmortalMemory instance() {
        return INSTANCE;
    }
}
