package javax.realtime;

/**
 * Physical memory is a set of named regions, which the user maps from files with {@code --physical NAME=FILE}.
 *
 * <p>Wherever this package asks for a <em>type</em> of memory, pass a region's name or one of the constants here, which
 * stand for names and mean nothing more. A <em>base</em> is an offset into the region. An area takes whole pages of
 * 4,096 bytes, so its base is a multiple of that, and keeps them until the application ends. It overlaps no other area
 * and no raw accessor.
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

    /** False for every valid range: a region stays mapped while the application runs. */
    public static boolean isRemovable(long base, long size)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        Regions.checkRange(base, Regions.size(size), Long.MAX_VALUE);
        return false;
    }

    /** False for every valid range, since none is removable. */
    public static boolean isRemoved(long base, long size) throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        return isRemovable(base, size);
    }
}
