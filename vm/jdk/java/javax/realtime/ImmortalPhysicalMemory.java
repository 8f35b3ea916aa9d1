package javax.realtime;

/**
 * An area in a region of physical memory, whose objects follow the rules of immortal ones.
 * {@link PhysicalMemoryManager} explains the type and the base.
 */
public class ImmortalPhysicalMemory extends MemoryArea {
    /** Takes the size wherever the region has room. */
    public ImmortalPhysicalMemory(Object type, long size)
            throws SecurityException, SizeOutOfBoundsException, UnsupportedPhysicalMemoryException,
            MemoryTypeConflictException {
        this(type, size, (Runnable) null);
    }

    /** Takes the size wherever the region has room. {@link #enter()} runs the logic. */
    public ImmortalPhysicalMemory(Object type, long size, Runnable logic)
            throws SecurityException, SizeOutOfBoundsException, UnsupportedPhysicalMemoryException,
            MemoryTypeConflictException {
        super(size, logic);
        Regions.place(this, type, Regions.ANYWHERE, size);
    }

    /** Takes the estimated size wherever the region has room. */
    public ImmortalPhysicalMemory(Object type, SizeEstimator size)
            throws SecurityException, SizeOutOfBoundsException, UnsupportedPhysicalMemoryException,
            MemoryTypeConflictException {
        this(type, size, (Runnable) null);
    }

    /** Takes the estimated size wherever the region has room. {@link #enter()} runs the logic. */
    public ImmortalPhysicalMemory(Object type, SizeEstimator size, Runnable logic)
            throws SecurityException, SizeOutOfBoundsException, UnsupportedPhysicalMemoryException,
            MemoryTypeConflictException {
        this(type, SizeEstimator.bytes(size), logic);
    }

    /** Takes the size at the base. */
    public ImmortalPhysicalMemory(Object type, long base, long size)
            throws SecurityException, SizeOutOfBoundsException, OffsetOutOfBoundsException,
            UnsupportedPhysicalMemoryException, MemoryTypeConflictException, MemoryInUseException {
        this(type, base, size, null);
    }

    /** Takes the size at the base. {@link #enter()} runs the logic. */
    public ImmortalPhysicalMemory(Object type, long base, long size, Runnable logic)
            throws SecurityException, SizeOutOfBoundsException, OffsetOutOfBoundsException,
            UnsupportedPhysicalMemoryException, MemoryTypeConflictException, MemoryInUseException {
        super(size, logic);
        Regions.place(this, type, Regions.at(base), size);
    }

    /** Takes the estimated size at the base. */
    public ImmortalPhysicalMemory(Object type, long base, SizeEstimator size)
            throws SecurityException, SizeOutOfBoundsException, OffsetOutOfBoundsException,
            UnsupportedPhysicalMemoryException, MemoryTypeConflictException, MemoryInUseException {
        this(type, base, size, null);
    }

    /** Takes the estimated size at the base. {@link #enter()} runs the logic. */
    public ImmortalPhysicalMemory(Object type, long base, SizeEstimator size, Runnable logic)
            throws SecurityException, SizeOutOfBoundsException, OffsetOutOfBoundsException,
            UnsupportedPhysicalMemoryException, MemoryTypeConflictException, MemoryInUseException {
        this(type, base, SizeEstimator.bytes(size), logic);
    }
}
