package javax.realtime;

/**
 * Adds up the room that objects need. The estimate is exactly what they add to a scope's {@code memoryConsumed()}.
 * It is shallow: whatever their constructors allocate must be reserved too. For a class of this package, or a subclass,
 * it also has enough for the default parameters and the internal objects that may be made beside an instance, and for
 * any exception enough for a stack trace of 64 frames.
 */
public final class SizeEstimator {
    private long estimate;

    /** An estimate of zero. */
    public SizeEstimator() {
    }

    /** Adds instances of a class. */
    public void reserve(Class<?> c, int number) {
        if (Require.given(c, "class").isPrimitive() || c.isArray() || c.isInterface()) {
            throw new IllegalArgumentException(c.getTypeName() + " has no instances of a fixed size");
        }
        add(Vm.sizeOf(c) + HiddenParts.of(c), number);
    }

    /** Adds another estimate. */
    public void reserve(SizeEstimator size) {
        reserve(size, 1);
    }

    /** Adds a multiple of another estimate. */
    public void reserve(SizeEstimator estimator, int number) {
        add(bytes(estimator), number);
    }

    /** Adds an array of references, without the objects that it refers to. */
    public void reserveArray(int length) {
        add(Vm.sizeOfArray(Object.class, count(length)), 1);
    }

    /** Adds an array whose elements are of a primitive type. */
    public void reserveArray(int length, Class<?> type) {
        if (!Require.given(type, "type").isPrimitive() || type == void.class) {
            throw new IllegalArgumentException(type.getTypeName() + " is not a primitive element type");
        }
        add(Vm.sizeOfArray(type, count(length)), 1);
    }

    /** The sum in bytes, or {@link Long#MAX_VALUE} if it is more than that. */
    public long getEstimate() {
        return estimate;
    }

    static long bytes(SizeEstimator size) {
        return Require.given(size, "the size estimator").estimate;
    }

    private void add(long bytes, int number) {
        boolean overflows = count(number) > 0 && bytes > (Long.MAX_VALUE - estimate) / number;
        estimate = overflows ? Long.MAX_VALUE : estimate + bytes * number;
    }

    private static int count(int number) {
        if (number < 0) {
            throw new IllegalArgumentException("negative count: " + number);
        }
        return number;
    }
}
