package javax.realtime;

/** A scope in which an allocation takes time in proportion to its size. Sizes are in bytes. */
public class LTMemory extends ScopedMemory {
    /** Makes a scope that cannot grow. */
    public LTMemory(long size) {
        super(size, size, null);
    }

    /** Makes a scope that cannot grow, whose {@link #enter()} runs the given logic. */
    public LTMemory(long size, Runnable logic) {
        super(size, size, logic);
    }

    /** Makes a scope that can grow to the maximum. */
    public LTMemory(long initial, long maximum) {
        super(initial, maximum, null);
    }

    /** Makes a scope that can grow to the maximum, whose {@link #enter()} runs the given logic. */
    public LTMemory(long initial, long maximum, Runnable logic) {
        super(initial, maximum, logic);
    }

    /** Makes a scope of the estimated size. */
    public LTMemory(SizeEstimator size) {
        super(size, null);
    }

    /** Makes a scope of the estimated size, whose {@link #enter()} runs the given logic. */
    public LTMemory(SizeEstimator size, Runnable logic) {
        super(size, logic);
    }

    /** Makes a scope that can grow from one estimate to the other. */
    public LTMemory(SizeEstimator initial, SizeEstimator maximum) {
        this(initial, maximum, null);
    }

    /** Makes a scope that can grow from one estimate to the other, whose {@link #enter()} runs the given logic. */
    public LTMemory(SizeEstimator initial, SizeEstimator maximum, Runnable logic) {
        super(SizeEstimator.bytes(initial), SizeEstimator.bytes(maximum), logic);
    }

    @Override
    public String toString() {
        return "(LTMemory) ".concat(super.toString());
    }
}
