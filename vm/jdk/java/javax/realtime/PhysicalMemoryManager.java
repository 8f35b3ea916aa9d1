package javax.realtime;

/**
 * Physical memory is a set of named regions, which the user maps from files with {@code --physical NAME=FILE}.
 *
 * <p>Wherever this package asks for a <em>type</em> of memory, pass a region's name or one of the constants here, which
 * stand for names and mean nothing more. A <em>base</em> is an offset into the region. An area takes whole pages of
 * 4,096 bytes, so its base is a multiple of that, and keeps them until the application ends. It overlaps no other area
 * and no raw accessor.
 *
 * <p>A type may also be the name of a {@link PhysicalMemoryTypeFilter}, or an array of names. Then every named filter
 * must accept the range. A type that names no region, such as null, stands for the region named "memory".
 */
public final class PhysicalMemoryManager {
    /** The region named "aligned". */
    public static final Object ALIGNED = "aligned";
    /** The region named "byteswap". */
    public static final Object BYTESWAP = "byteswap";
    /** The region named "dma". */
    public static final Object DMA = "dma";
    /** The region named "io_page". */
    public static final Object IO_PAGE = "io_page";
    /** The region named "shared". */
    public static final Object SHARED = "shared";

    private PhysicalMemoryManager() {
    }

    /**
     * Makes the name a type of memory that the filter describes. If it is a region's name, the filter governs that
     * region. No-heap threads consult both objects, so both must be immortal.
     */
    public static final void registerFilter(Object name, PhysicalMemoryTypeFilter filter)
            throws DuplicateFilterException, IllegalArgumentException {
        RealtimeSystem.getSecurityManager().checkSetFilter();
        if (Require.given(name, "name") instanceof Object[]) {
            throw new IllegalArgumentException("an array stands for several types, so it cannot name a filter");
        }
        if (!isImmortal(name) || !isImmortal(Require.given(filter, "filter"))) {
            throw new IllegalArgumentException("a filter and its name must be in immortal memory");
        }
        Filters.add(name, filter);
    }

    /** Forgets the filter of this name, if there is one. What it has placed stays. */
    public static final void removeFilter(Object name) {
        RealtimeSystem.getSecurityManager().checkSetFilter();
        Filters.remove(Require.given(name, "name"));
    }

    /** Whether a filter has removable memory in the range. The region itself stays mapped in any case. */
    public static boolean isRemovable(long base, long size)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        return Filters.firstRemovable(base, size) != null;
    }

    /** Whether a filter has removable memory in the range that is not there now. */
    public static boolean isRemoved(long base, long size) throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        Filters.Entry entry = Filters.firstRemovable(base, size);
        while (entry != null && entry.filter.isPresent(base, size)) {
            entry = entry.nextRemovable(base, size);
        }
        return entry != null;
    }

    /** Has the range's filters fire the event whenever its memory arrives. Some of it must be removable. */
    public static void onInsertion(long base, long size, AsyncEvent event)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        Require.given(event, "event");
        for (Filters.Entry entry = removable(base, size); entry != null; entry = entry.nextRemovable(base, size)) {
            entry.filter.onInsertion(base, size, event);
        }
    }

    /** Has the range's filters release the handler whenever its memory arrives. Null withdraws all handlers. */
    public static void onInsertion(long base, long size, AsyncEventHandler handler)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        for (Filters.Entry entry = removable(base, size); entry != null; entry = entry.nextRemovable(base, size)) {
            entry.filter.onInsertion(base, size, handler);
        }
    }

    /** Withdraws the event, or with null all events, from insertions in the range. Returns whether there was one. */
    public static boolean unregisterInsertionEvent(long base, long size, AsyncEvent event)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        boolean found = false;
        for (Filters.Entry entry = Filters.firstRemovable(base, size); entry != null;
                entry = entry.nextRemovable(base, size)) {
            found |= entry.filter.unregisterInsertionEvent(base, size, event);
        }
        return found;
    }

    /** Has the range's filters fire the event whenever its memory goes. Some of it must be removable. */
    public static void onRemoval(long base, long size, AsyncEvent event)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        Require.given(event, "event");
        for (Filters.Entry entry = removable(base, size); entry != null; entry = entry.nextRemovable(base, size)) {
            entry.filter.onRemoval(base, size, event);
        }
    }

    /** Has the range's filters release the handler whenever its memory goes. Null withdraws all handlers. */
    public static void onRemoval(long base, long size, AsyncEventHandler handler)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        for (Filters.Entry entry = removable(base, size); entry != null; entry = entry.nextRemovable(base, size)) {
            entry.filter.onRemoval(base, size, handler);
        }
    }

    /** Withdraws the event, or with null all events, from removals in the range. Returns whether there was one. */
    public static boolean unregisterRemovalEvent(long base, long size, AsyncEvent event)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        boolean found = false;
        for (Filters.Entry entry = Filters.firstRemovable(base, size); entry != null;
                entry = entry.nextRemovable(base, size)) {
            found |= entry.filter.unregisterRemovalEvent(base, size, event);
        }
        return found;
    }

    private static Filters.Entry removable(long base, long size) {
        Filters.Entry first = Filters.firstRemovable(base, size);
        if (first == null) {
            throw new IllegalArgumentException("none of the " + size + " bytes at offset " + base + " is removable");
        }
        return first;
    }

    private static boolean isImmortal(Object object) {
        MemoryArea area = Vm.areaOf(object);
        return area instanceof ImmortalMemory || area instanceof ImmortalPhysicalMemory;
    }
}
