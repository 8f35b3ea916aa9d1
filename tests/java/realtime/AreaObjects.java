import javax.realtime.IllegalAssignmentError;
import javax.realtime.LTMemory;
import javax.realtime.MemoryArea;
import javax.realtime.ScopedMemory;

/** A scope's own object is an ordinary one, and its backing store lasts as long as that object does. */
public class AreaObjects extends Areas {
    /** Three of these do not fit in the default 64 MiB for all scopes. */
    static final long LARGE = 24 << 20;

    public static void main(String[] args) {
        Check.realtime(AreaObjects::placement);
        Check.realtime(AreaObjects::backingStore);
        Check.done();
    }

    static void placement() {
        new LTMemory(1024).enter(() -> {
            System.gc();
            MemoryArea area = MemoryArea.getMemoryArea(new Object());
            Check.in("an object leads to its scope's object on the heap", HEAP, area);
            Check.equal("which is intact", 1024, ((LTMemory) area).getMaximumSize());
        });
        A.enter(() -> {
            ScopedMemory made = new LTMemory(1 << 20);
            Check.in("the object is in the current area", A, made);
            Check.that("the backing store is not", A.memoryConsumed() < 1024);
            Object inA = new Object();
            Check.Action store = () -> (new Object[1])[0] = inA;
            Runnable logic = () -> Check.raises("the scope that holds the object is not the parent",
                    IllegalAssignmentError.class, store);
            IMMORTAL.executeInArea(() -> made.enter(logic));
            Runnable build = () -> new LTMemory(1024, logic);
            Check.raises("logic that the object may not hold", IllegalAssignmentError.class,
                    () -> HEAP.executeInArea(build));
        });
    }

    static void backingStore() {
        ScopedMemory[] held = {new LTMemory(LARGE), new LTMemory(LARGE)};
        held[0].enter(Object::new);
        Check.raises("leaving returns no backing store", OutOfMemoryError.class, () -> new LTMemory(LARGE));
        held[0] = null;
        for (int round = 0; round < 4; round++) {
            Check.equal("an unreachable scope returns its backing store", LARGE, new LTMemory(LARGE).size());
        }
        for (int round = 0; round < 4; round++) {
            A.enter(() -> Check.equal("as does one whose object was scoped", LARGE, new LTMemory(LARGE).size()));
        }
        Check.equal("a reachable one keeps it", LARGE, held[1].size());
    }
}
