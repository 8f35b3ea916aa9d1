import javax.realtime.LTMemory;
import javax.realtime.MemoryAccessError;
import javax.realtime.MemoryArea;
import javax.realtime.MemoryParameters;
import javax.realtime.NoHeapRealtimeThread;
import javax.realtime.PeriodicParameters;
import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;

/** A no-heap thread can neither be built from heap objects nor touch one, with no option asking for that. */
public class NoHeap extends Areas {
    static final Routes.Box BOX = new Routes.Box();
    static final Object[] ARRAY = new Object[1];

    static Object global;
    static MemoryArea withHeapLogic;
    static volatile int collection;
    static volatile boolean ranMeanwhile;
    static volatile boolean stop;

    public static final class Made {
        public Made() {
        }
    }

    public static void main(String[] args) {
        construction();
        global = BOX.field = ARRAY[0] = new Object();
        Runnable heapLogic = Check.logic(Object::new);
        withHeapLogic = Check.immortal(() -> new LTMemory(1024, heapLogic));
        Check.finish(Check.noHeap(A, NoHeap::touching));
        Check.finish(Check.noHeap(A, NoHeap::working));
        duringCollection();
        Check.done();
    }

    static void illegal(String what, Runnable construct) {
        Check.raises(what, IllegalArgumentException.class, () -> IMMORTAL.executeInArea(construct));
    }

    static void construction() {
        PriorityParameters priority = new PriorityParameters(20);
        PeriodicParameters release = new PeriodicParameters(new RelativeTime(1, 0));
        MemoryParameters limits = new MemoryParameters(0, 0);
        MemoryArea scope = new LTMemory(1024);
        Runnable logic = Check.logic(Object::new);
        Check.raises("a thread on the heap", IllegalArgumentException.class, () -> new NoHeapRealtimeThread(null, A));
        illegal("no area", () -> new NoHeapRealtimeThread(null, null));
        illegal("the heap as its area", () -> new NoHeapRealtimeThread(null, HEAP));
        illegal("an area object on the heap", () -> new NoHeapRealtimeThread(null, scope));
        illegal("a priority on the heap", () -> new NoHeapRealtimeThread(priority, A));
        illegal("a period on the heap", () -> new NoHeapRealtimeThread(null, release, A));
        illegal("limits on the heap", () -> new NoHeapRealtimeThread(null, null, limits, A, null, null));
        illegal("logic on the heap", () -> new NoHeapRealtimeThread(null, null, null, A, null, logic));
        RealtimeThread thread = Check.noHeap(IMMORTAL, Object::new);
        illegal("heap parameters later", () -> thread.setSchedulingParameters(priority));
        Check.same("a no-heap thread has no group", null, thread.getThreadGroup());
    }

    static void refused(String what, Check.Action action) {
        Check.raises(what, MemoryAccessError.class, action);
    }

    static void touching() {
        refused("strict by default", () -> HEAP.executeInArea(Object::new));
        refused("allocating an array", () -> HEAP.newArray(int.class, 1));
        refused("allocating after entering", () -> HEAP.enter(Object::new));
        refused("loading a static", () -> ignore(global));
        refused("loading a field", () -> ignore(BOX.field));
        refused("loading an element", () -> ignore(ARRAY[0]));
        refused("loading by reflection", () -> java.lang.reflect.Array.get(ARRAY, 0));
        refused("an area's logic on the heap", withHeapLogic::enter);
        for (int i = 0; i < 100; i++) {
            refused("errors do not run out", () -> ignore(global));
        }
        global = BOX.field = ARRAY[0] = "immortal";
        Check.that("overwriting a heap reference is allowed", global == BOX.field && global == ARRAY[0]);
    }

    static void ignore(Object loaded) {
    }

    static void working() throws ReflectiveOperationException {
        stackIs("its stack", IMMORTAL, A);
        long before = A.memoryConsumed() + IMMORTAL.memoryConsumed();
        B.enter(Check.logic(() -> Check.in("newInstance", B, B.newInstance(Made.class))));
        Check.equal("which takes nothing elsewhere", before + 32, A.memoryConsumed() + IMMORTAL.memoryConsumed());
        Thread.currentThread().setPriority(25);
        Check.finish(new NoHeapRealtimeThread(null, null, null, B, null,
                () -> Check.equal("a no-heap thread makes another", 25, Thread.currentThread().getPriority())));
    }

    /** The no-heap thread must wake several times within one call of System.gc. */
    static void duringCollection() {
        global = new Object[1_000_000];
        Thread waker = Check.noHeap(A, () -> {
            for (int seen = 0, times = 0; !stop && !ranMeanwhile;) {
                Thread.sleep(1);
                B.enter(Object::new);
                times = collection != 0 && collection == seen ? times + 1 : 0;
                seen = collection;
                ranMeanwhile = times > 0;
            }
        });
        waker.start();
        for (int round = 1; round <= 500 && !ranMeanwhile; round++) {
            collection = round;
            System.gc();
            collection = 0;
        }
        stop = true;
        Check.join(waker);
        Check.that("a collection does not hold up a no-heap thread", ranMeanwhile);
    }
}
