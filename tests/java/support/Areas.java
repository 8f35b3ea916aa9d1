import javax.realtime.HeapMemory;
import javax.realtime.ImmortalMemory;
import javax.realtime.LTMemory;
import javax.realtime.MemoryArea;
import javax.realtime.RealtimeThread;
import javax.realtime.ScopedMemory;

/** The areas that test programs use. They are static, so logic in any area can name them without capturing. */
abstract class Areas {
    static final int SIZE = 64 * 1024;
    static final MemoryArea HEAP = HeapMemory.instance();
    static final MemoryArea IMMORTAL = ImmortalMemory.instance();
    static final ScopedMemory A = new LTMemory(SIZE);
    static final ScopedMemory B = new LTMemory(SIZE);
    static final ScopedMemory C = new LTMemory(SIZE);

    /** The current thread's scope stack must be exactly this, outermost first. */
    static void stackIs(String what, MemoryArea... entries) {
        Check.equal(what, entries.length, RealtimeThread.getMemoryAreaStackDepth());
        for (int i = 0; i < entries.length; i++) {
            Check.same(what, entries[i], RealtimeThread.getOuterMemoryArea(i));
        }
        Check.same(what, entries[entries.length - 1], RealtimeThread.getCurrentMemoryArea());
        Check.in(what, entries[entries.length - 1], new Object());
    }

    /** Overwrites what an empty scope last held, so that a reference left pointing into it shows. */
    static void scribble(ScopedMemory scope) {
        scope.enter(() -> {
            long[] filler = new long[(int) (scope.memoryRemaining() / 16)];
            for (int i = 0; i < filler.length; i++) {
                filler[i] = -1;
            }
        });
    }
}
