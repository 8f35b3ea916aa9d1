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

    @Override
    public String toString() {
        return "(VTMemory) ".concat(super.toString());
    }
}
