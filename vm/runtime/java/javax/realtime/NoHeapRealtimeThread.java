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
        super(offHeap(scheduling, "scheduling parameters"), offHeap(release, "release parameters"),
                offHeap(memory, "memory parameters"), initial(area), offHeap(group, "processing group"),
                offHeap(logic, "logic"));
    }

    @Override
    final void checkPlace(Object parameters) {
        offHeap(parameters, "parameters");
    }

    private static MemoryArea initial(MemoryArea area) {
        // A constructor runs with its object's area current.
        if (Vm.currentArea() instanceof HeapMemory) {
            throw new IllegalArgumentException("a no-heap thread cannot be made on the heap");
        }
        if (Require.given(area, "area") instanceof HeapMemory) {
            throw new IllegalArgumentException("a no-heap thread's initial area cannot be the heap");
        }
        return offHeap(area, "area object");
    }

    private static <T> T offHeap(T object, String name) {
        if (object != null && Vm.areaOf(object) instanceof HeapMemory) {
            throw new IllegalArgumentException("a no-heap thread's " + name + " cannot be on the heap");
        }
        return object;
    }
}
