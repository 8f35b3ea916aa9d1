package javax.realtime;

/** A scope that makes no promise about how long an allocation takes. Sizes are in bytes. */
public class VTMemory extends ScopedMemory {
    /** Makes a scope that cannot grow. */
    public VTMemory(long size) {
        super(size, size, null);
    }

    /** Makes a scope that cannot grow, whose {@link #enter()} runs the given logic. */
    public VTMemory(long size, Runnable logic) {
        super(size, size, logic);
    }

    /** Makes a scope that can grow to the maximum. */
    public VTMemory(long initial, long maximum) {
        super(initial, maximum, null);
    }

    /** Makes a scope that can grow to the maximum, whose {@link #enter()} runs the given logic. */
    public VTMemory(long initial, long maximum, Runnable logic) {
        super(initial, maximum, logic);
    }

    /** Makes a scope of the estimated size. */
    public VTMemory(SizeEstimator size) {
        super(size, null);
    }

    /** Makes a scope of the estimated size, whose {@link #enter()} runs the given logic. */
    public VTMemory(SizeEstimator size, Runnable logic) {
        super(size, logic);
    }

    /** Makes a scope that can grow from one estimate to the other. */
    public VTMemory(SizeEstimator initial, SizeEstimator maximum) {
        this(initial, maximum, null);
    }

    /** Makes a scope that can grow from one estimate to the other, whose {@link #enter()} runs the given logic. */
    public VTMemory(SizeEstimator initial, SizeEstimator maximum, Runnable logic) {
        super(SizeEstimator.bytes(initial), SizeEstimator.bytes(maximum), logic);
    }

    @Override
    public String toString() {
        return "(VTMemory) ".concat(super.toString());
    }
}
