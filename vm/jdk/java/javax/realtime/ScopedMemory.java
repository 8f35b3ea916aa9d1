package javax.realtime;

/**
 * An area that is emptied at once when its last user leaves. Its objects may be referred to only from the scope itself
 * and from scopes entered inside it. This object is an ordinary one, apart from the backing store that it stands for.
 */
public abstract class ScopedMemory extends MemoryArea {
    private static final long NO_LIMIT = -1;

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

    /** Makes a scope of the estimated size. */
    public ScopedMemory(SizeEstimator size) {
        this(size, null);
    }

    /** Makes a scope of the estimated size, whose {@link #enter()} runs the given logic. */
    public ScopedMemory(SizeEstimator size, Runnable logic) {
        this(SizeEstimator.bytes(size), logic);
    }

    /** Makes a scope in a region of physical memory. */
    ScopedMemory(Object type, long base, long size, Runnable logic) {
        super(size, logic);
        maximum = size;
        number = nextNumber();
        Regions.place(this, type, base, size);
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

    /** Waits until no thread uses this scope. */
    public void join() throws InterruptedException {
        Require.schedulable("join a scope");
        Vm.join(this, NO_LIMIT);
    }

    /** Waits until no thread uses this scope, but at most for a relative time or until an absolute one. */
    public void join(HighResolutionTime time) throws InterruptedException {
        Require.schedulable("join a scope");
        Vm.join(this, RealtimeClock.nanosToWait(time));
    }

    /** {@link #joinAndEnter(Runnable)} with the logic that the constructor was given. */
    public void joinAndEnter() throws InterruptedException {
        joinAndEnter(logic);
    }

    /** {@link #joinAndEnter(Runnable, HighResolutionTime)} with the logic that the constructor was given. */
    public void joinAndEnter(HighResolutionTime time) throws InterruptedException, ScopedCycleException {
        joinAndEnter(logic, time);
    }

    /** Waits until no thread uses this scope, and enters it before any other can. The logic finds it empty. */
    public void joinAndEnter(Runnable logic) throws InterruptedException {
        Require.schedulable("join a scope");
        Vm.joinAndEnter(this, Require.given(logic, "logic"), NO_LIMIT);
    }

    /**
     * Like {@link #joinAndEnter(Runnable)}, but when the time is up it enters even if the scope is in use.
     *
     * @throws ScopedCycleException if the scope is then in use under another parent
     */
    public void joinAndEnter(Runnable logic, HighResolutionTime time)
            throws InterruptedException, ScopedCycleException {
        Require.schedulable("join a scope");
        Vm.joinAndEnter(this, Require.given(logic, "logic"), RealtimeClock.nanosToWait(time));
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
