package javax.realtime;

/**
 * A scope in a region of physical memory, which makes no promise about how long an allocation takes.
 * {@link PhysicalMemoryManager} explains the type and the base.
 */
public class VTPhysicalMemory extends ScopedMemory {
    /** Takes the size wherever the region has room. */
    public VTPhysicalMemory(Object type, long size)
            throws SecurityException, SizeOutOfBoundsException, UnsupportedPhysicalMemoryException,
            MemoryTypeConflictException {
        this(type, size, (Runnable) null);
    }

    /** Takes the size wherever the region has room. {@link #enter()} runs the logic. */
    public VTPhysicalMemory(Object type, long size, Runnable logic)
            throws SecurityException, SizeOutOfBoundsException, UnsupportedPhysicalMemoryException,
            MemoryTypeConflictException {
        super(type, Regions.ANYWHERE, size, logic);
    }

    /** Takes the estimated size wherever the region has room. */
    public VTPhysicalMemory(Object type, SizeEstimator size)
            throws SecurityException, SizeOutOfBoundsException, UnsupportedPhysicalMemoryException,
            MemoryTypeConflictException {
        this(type, size, (Runnable) null);
    }

    /** Takes the estimated size wherever the region has room. {@link #enter()} runs the logic. */
    public VTPhysicalMemory(Object type, SizeEstimator size, Runnable logic)
            throws SecurityException, SizeOutOfBoundsException, UnsupportedPhysicalMemoryException,
            MemoryTypeConflictException {
        this(type, SizeEstimator.bytes(size), logic);
    }

    /** Takes the size at the base. */
    public VTPhysicalMemory(Object type, long base, long size)
            throws SecurityException, SizeOutOfBoundsException, OffsetOutOfBoundsException,
            UnsupportedPhysicalMemoryException, MemoryTypeConflictException, MemoryInUseException {
        this(type, base, size, null);
    }

    /** Takes the size at the base. {@link #enter()} runs the logic. */
    public VTPhysicalMemory(Object type, long base, long size, Runnable logic)
            throws SecurityException, SizeOutOfBoundsException, OffsetOutOfBoundsException,
            UnsupportedPhysicalMemoryException, MemoryTypeConflictException, MemoryInUseException {
        super(type, Regions.at(base), size, logic);
    }

    /** Takes the estimated size at the base. */
    public VTPhysicalMemory(Object type, long base, SizeEstimator size)
            throws SecurityException, SizeOutOfBoundsException, OffsetOutOfBoundsException,
            UnsupportedPhysicalMemoryException, MemoryTypeConflictException, MemoryInUseException {
        this(type, base, size, null);
    }

    /** Takes the estimated size at the base. {@link #enter()} runs the logic. */
    public VTPhysicalMemory(Object type, long base, SizeEstimator size, Runnable logic)
            throws SecurityException, SizeOutOfBoundsException, OffsetOutOfBoundsException,
            UnsupportedPhysicalMemoryException, MemoryTypeConflictException, MemoryInUseException {
        this(type, base, SizeEstimator.bytes(size), logic);
    }

    @Override
    public String toString() {
        return "(VTPhysicalMemory) ".concat(super.toString());
    }
}
