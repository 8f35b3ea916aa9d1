package javax.realtime;

/**
 * A thread that never touches the heap, and so never works or waits for the collector. Allocating there, or merely
 * loading a reference to a heap object, is a {@link MemoryAccessError}. It has no thread group.
 *
 * <p>The thread, its area's object, its parameters and its logic must all be made outside the heap, for example under
 * {@code ImmortalMemory.instance().executeInArea}. The constructors throw {@link IllegalArgumentException} otherwise.
 */
public class NoHeapRealtimeThread extends RealtimeThread {
    /** Makes a thread that starts in the area. */
    public NoHeapRealtimeThread(SchedulingParameters scheduling, MemoryArea area) throws IllegalArgumentException {
        this(scheduling, null, null, area, null, null);
    }

    /** Makes a thread that starts in the area, with the given times of release. */
    public NoHeapRealtimeThread(SchedulingParameters scheduling, ReleaseParameters release, MemoryArea area)
            throws IllegalArgumentException {
        this(scheduling, release, null, area, null, null);
    }

    /** Makes a thread as {@link RealtimeThread}'s constructor does, but the area must be given. */
    public NoHeapRealtimeThread(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            MemoryArea area, ProcessingGroupParameters group, Runnable logic) throws IllegalArgumentException {
        super(scheduling, release, memory, checkPlaces(Require.given(area, "area"), logic), group, logic);
    }

    /**
     * Checks that a new no-heap thread or handler, its area and its logic are all outside the heap, and returns the
     * area. {@link Settings#check} does the same for the parameter objects.
     */
    static MemoryArea checkPlaces(MemoryArea area, Runnable logic) {
        // A constructor runs with its object's area current.
        if (Vm.currentArea() instanceof HeapMemory) {
            throw new IllegalArgumentException("a no-heap thread cannot be made on the heap");
        }
        if (area instanceof HeapMemory) {
            throw new IllegalArgumentException("a no-heap thread's initial area cannot be the heap");
        }
        offHeap(area, "area object");
        offHeap(logic, "logic");
        return area;
    }

    /** Throws if the object is on the heap. Null passes. */
    static void offHeap(Object object, String name) {
        if (object != null && !Helpers.isScoped(object) && Vm.areaOf(object) instanceof HeapMemory) {
            throw new IllegalArgumentException("a no-heap thread's " + name + " cannot be on the heap");
        }
    }
}
