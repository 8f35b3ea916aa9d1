package javax.realtime;

/**
 * An area that is emptied at once when its last user leaves. Its objects may be referred to only from the scope itself
 * and from scopes entered inside it. This object is an ordinary one, apart from the backing store that it stands for.
 */
public abstract class ScopedMemory extends MemoryArea {
    private static long created;

    final long maximum;
    private final long number;

    /** Makes a scope of a fixed size in bytes. */
    public ScopedMemory(long size) {
        this(size, size, null);
    }

    /** Makes a scope of a fixed size in bytes, whose {@link #enter()} runs the given logic. */
    public ScopedMemory(long size, Runnable logic) {
        this(size, size, logic);
    }

    ScopedMemory(long initial, long maximum, Runnable logic) {
        super(initial, logic);
        if (initial > maximum) {
            throw new IllegalArgumentException("initial size " + initial + " is above the maximum " + maximum);
        }
        this.maximum = maximum;
        number = nextNumber();
        Vm.createScope(this, initial, maximum);
    }

    private static synchronized long nextNumber() {
        return ++created;
    }

    /** The size in bytes that this scope can grow to. */
    public long getMaximumSize() {
        return maximum;
    }

    /** Above zero exactly while this scope is on the scope stack of a running thread. */
    public int getReferenceCount() {
        return Vm.referenceCount(this);
    }

    /**
     * The object that this scope's users meet at, or null if none was set since the scope was last emptied.
     *
     * @throws IllegalAssignmentError if an object of the caller's current area could not refer to it
     */
    public Object getPortal() {
        Require.schedulable("read a portal");
        return Vm.portal(this);
    }

    /**
     * Sets the portal. Null leaves it as it is.
     *
     * @throws IllegalAssignmentError if the object is not in this very scope
     * @throws InaccessibleAreaException if this scope is not on the caller's scope stack
     */
    public void setPortal(Object object) {
        if (object != null) {
            Require.schedulable("set a portal");
            Vm.setPortal(this, object);
        }
    }

    /** Names this scope by a number that no other scope of the application has. */
    @Override
    public String toString() {
        return "Scoped memory # ".concat(Long.toString(number));
    }
}
