import java.util.List;
import java.util.function.Consumer;
import javax.realtime.IllegalAssignmentError;
import javax.realtime.MemoryParameters;
import javax.realtime.PeriodicParameters;
import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;
import javax.realtime.ReleaseParameters;
import javax.realtime.SchedulingParameters;

/** Where a thread's parameter objects may lie, and the limit on its rate of heap allocation. */
public class Parameters extends Areas {
    static final long NO_MAX = MemoryParameters.NO_MAX;

    public static void main(String[] args) {
        List<Object> onHeap = all();
        Check.realtime(() -> A.enter(() -> {
            List<Object> inA = all();
            each(onHeap, one -> refused("outer parameters cannot refer to a scoped thread", () -> with(one)));
            each(inA, one -> {
                with(one);
                B.enter(() -> refused("nor to a thread of an inner scope", () -> with(one)));
                refused("a heap thread cannot refer to scoped parameters", () -> HEAP.executeInArea(() -> with(one)));
            });
        }));
        each(Check.immortal(Parameters::all), Parameters::with);
        Check.realtime(Parameters::replacing);
        rates();
        Check.done();
    }

    static List<Object> all() {
        return List.of(new PriorityParameters(20), new PeriodicParameters(new RelativeTime(1, 0)),
                new MemoryParameters(NO_MAX, NO_MAX));
    }

    static void each(List<Object> parameters, Consumer<Object> action) {
        parameters.forEach(action);
    }

    static RealtimeThread with(Object parameters) {
        return new RealtimeThread(parameters instanceof SchedulingParameters scheduling ? scheduling : null,
                parameters instanceof ReleaseParameters release ? release : null,
                parameters instanceof MemoryParameters memory ? memory : null, null, null, null);
    }

    static void refused(String what, Check.Action action) {
        Check.raises(what, IllegalAssignmentError.class, action);
    }

    static void replacing() {
        MemoryParameters outer = new MemoryParameters(NO_MAX, NO_MAX);
        A.enter(() -> {
            MemoryParameters own = new MemoryParameters(NO_MAX, NO_MAX);
            RealtimeThread thread = with(own);
            refused("a setter checks too", () -> thread.setMemoryParameters(outer));
            Check.same("and changes nothing", own, thread.getMemoryParameters());
            HEAP.executeInArea(() -> Check.in("a clone has no threads", HEAP, own.clone()));
        });
    }

    static void rates() {
        Check.raises("a negative rate", IllegalArgumentException.class, () -> new MemoryParameters(0, 0, -2));
        MemoryParameters limits = new MemoryParameters(NO_MAX, NO_MAX, 1_000_000);
        Check.finish(new RealtimeThread(null, null, limits, null, null, Check.logic(() -> {
            long start = System.nanoTime();
            for (int i = 0; i < 150; i++) {
                Check.equal("allocated", 10_000, new byte[10_000].length);
            }
            // Of the second and a half that this is worth, a second may have been saved up.
            Check.that("a thread is held to its heap rate", System.nanoTime() - start > 400_000_000);

            Check.Action allocate = Object::new;
            limits.setAllocationRate(0);
            Check.raises("a rate of zero closes the heap", OutOfMemoryError.class, allocate);
            A.enter(Object::new);
            limits.setAllocationRate(NO_MAX);
            Check.in("until it is lifted", HEAP, new Object());
            Check.that("feasible", limits.setMaxImmortalIfFeasible(0));
            Check.raises("a changed limit applies", OutOfMemoryError.class, () -> IMMORTAL.newArray(int.class, 1));
        })));
    }
}
