package javax.realtime;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;

/** A place where objects are allocated: the heap, the immortal area or a scope. */
public abstract class MemoryArea {
    final Runnable logic;

    /** Makes an area without logic of its own. */
    protected MemoryArea(long size) {
        this(size, null);
    }

    /** Makes an area of the estimated size, without logic of its own. */
    protected MemoryArea(SizeEstimator size) {
        this(size, null);
    }

    /** Makes an area of the estimated size, whose {@link #enter()} runs the given logic. */
    protected MemoryArea(SizeEstimator size, Runnable logic) {
        this(SizeEstimator.bytes(size), logic);
    }

    /**
     * Makes an area whose {@link #enter()} runs the given logic.
     *
     * @throws UnsupportedOperationException for a new kind of area; extend {@link ScopedMemory} instead
     */
    protected MemoryArea(long size, Runnable logic) {
        if (size < 0) {
            throw new IllegalArgumentException("negative size: " + size);
        }
        if (!(this instanceof ScopedMemory || this instanceof HeapMemory || this instanceof ImmortalMemory
                || this instanceof ImmortalPhysicalMemory)) {
            throw new UnsupportedOperationException(getClass().getName() + " must extend ScopedMemory");
        }
        this.logic = logic;
    }

    /** The area that holds the object. An object of the common space counts as immortal. */
    public static MemoryArea getMemoryArea(Object object) {
        return Vm.areaOf(Require.given(object, "object"));
    }

    /** Enters this area with the logic that its constructor was given. */
    public void enter() throws ScopedCycleException {
        enter(logic);
    }

    /**
     * Runs the logic with this area pushed on the scope stack, so that {@code new} allocates here.
     *
     * @throws IllegalThreadStateException in a plain thread, which has no scope stack
     * @throws ScopedCycleException if this is a scope that is in use under another parent
     * @throws ThrowBoundaryError in place of an exception that was allocated in the scope being left
     */
    public void enter(Runnable logic) throws ScopedCycleException {
        Require.schedulable("enter a memory area");
        Require.given(logic, "logic");
        if (this instanceof ScopedMemory scope) {
            Vm.runInScope(scope, logic);
        } else {
            Vm.enter(this, logic);
        }
    }

    /**
     * Runs the logic with this area current, and hides the scopes that are inner to it meanwhile. The heap and the
     * immortal area hide all scopes.
     *
     * @throws InaccessibleAreaException if this is a scope that is not on the caller's scope stack
     */
    public void executeInArea(Runnable logic) throws InaccessibleAreaException {
        requireUsable();
        Vm.executeIn(this, Require.given(logic, "logic"));
    }

    /** Allocates an array here, as if under {@link #executeInArea}. The type is that of its elements. */
    public Object newArray(Class<?> type, int number) {
        requireUsable();
        if (Require.given(type, "type") == void.class) {
            throw new IllegalArgumentException("there are no arrays of void");
        }
        if (number < 0) {
            throw new IllegalArgumentException("negative array length: " + number);
        }
        return Vm.newArray(this, type, number);
    }

    /**
     * Makes an object here with its constructor of no arguments, as if under {@link #executeInArea}.
     *
     * @throws InstantiationException if the class is abstract or has no such constructor, or the constructor throws
     */
    public Object newInstance(Class<?> type) throws IllegalAccessException, InstantiationException {
        requireUsable();
        Constructor<?> constructor = Constructors.withoutArguments(Require.given(type, "type"));
        try {
            return construct(constructor, null);
        } catch (InvocationTargetException wrapper) {
            Throwable cause = wrapper.getCause();
            if (cause instanceof OutOfMemoryError full) {
                throw full;
            }
            InstantiationException failure = new InstantiationException(type.getName() + " threw " + cause);
            if (Vm.mayRefer(failure, cause)) {
                failure.initCause(cause);
            }
            throw failure;
        }
    }

    /** Makes an object here with the given constructor, as if under {@link #executeInArea}. */
    public Object newInstance(Constructor<?> c, Object[] args)
            throws IllegalAccessException, InstantiationException, InvocationTargetException {
        requireUsable();
        return construct(Require.given(c, "constructor"), args);
    }

    /** The present size in bytes. A scope may grow up to its maximum. */
    public long size() {
        return Vm.size(this);
    }

    /** The bytes in use. For a scope this is exact, and zero once its last user has left. */
    public long memoryConsumed() {
        return Vm.consumed(this);
    }

    /** About how many more bytes can be allocated. */
    public long memoryRemaining() {
        long limit = this instanceof ScopedMemory scope ? scope.maximum : Vm.size(this);
        return Math.max(0, limit - Vm.consumed(this));
    }

    private Object construct(Constructor<?> constructor, Object[] args)
            throws IllegalAccessException, InstantiationException, InvocationTargetException {
        Constructors.checkAccess(constructor);
        return Vm.newInstance(this, constructor, args);
    }

    /** Any thread may use the heap and immortal areas, but a scope needs a thread with a scope stack. */
    private void requireUsable() {
        if (this instanceof ScopedMemory) {
            Require.schedulable("allocate in a scope");
        }
    }
}
