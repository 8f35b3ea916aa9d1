package javax.realtime;

/**
 * A program's description of one type of physical memory: where it lies, how to prepare it, and whether it comes and
 * goes. Addresses are offsets into a region, as {@link PhysicalMemoryManager} explains.
 *
 * <p>The VM maps each region itself, so it never calls {@link #vFind}, {@link #getVMAttributes} or {@link #getVMFlags}.
 */
public interface PhysicalMemoryTypeFilter {
    /** The lowest address from the base on at which so many bytes are all of this type, or -1. */
    long find(long base, long size);

    /** The lowest virtual address from the base on at which so many bytes could be mapped, or -1. */
    long vFind(long base, long size);

    /** Prepares a range that an area or a raw accessor has just taken. The two addresses are equal. */
    void initialize(long base, long vBase, long size);

    /** Whether any of the range is of this type. */
    boolean contains(long base, long size);

    /** Whether memory of this type can come and go. */
    boolean isRemovable();

    /** Whether all of this type's memory in the range is there now. */
    boolean isPresent(long base, long size);

    /** Asks for the event to be fired whenever memory of the range arrives. */
    void onInsertion(long base, long size, AsyncEvent event);

    /** Asks for the handler to be released whenever memory of the range arrives. Null withdraws all such requests. */
    void onInsertion(long base, long size, AsyncEventHandler handler);

    /** Asks for the event to be fired whenever memory of the range goes. */
    void onRemoval(long base, long size, AsyncEvent event);

    /** Asks for the handler to be released whenever memory of the range goes. Null withdraws all such requests. */
    void onRemoval(long base, long size, AsyncEventHandler handler);

    /** Withdraws the event, or with null all events, from insertions in the range. Returns whether there was one. */
    boolean unregisterInsertionEvent(long base, long size, AsyncEvent event);

    /** Withdraws the event, or with null all events, from removals in the range. Returns whether there was one. */
    boolean unregisterRemovalEvent(long base, long size, AsyncEvent event);

    /** The protection that a mapping of this memory needs. */
    int getVMAttributes();

    /** The flags that a mapping of this memory needs. */
    int getVMFlags();
}
