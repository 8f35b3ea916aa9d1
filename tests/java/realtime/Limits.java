import javax.realtime.LTMemory;
import javax.realtime.MemoryArea;
import javax.realtime.MemoryParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.ScopedMemory;
import javax.realtime.VTMemory;

/** The sizes of scopes and the limits of threads. Going over one is an OutOfMemoryError, and nothing worse. */
public class Limits extends Areas {
    static final long NO_MAX = MemoryParameters.NO_MAX;

    static final class Initialised {
        static final int[] TABLE = new int[10_000];
    }

    public static void main(String[] args) {
        Check.raises("negative", IllegalArgumentException.class, () -> new LTMemory(-1));
        Check.raises("initial above maximum", IllegalArgumentException.class, () -> new VTMemory(2, 1));
        Check.raises("no backing store", OutOfMemoryError.class, () -> new LTMemory(1L << 40));
        Check.raises("a negative limit", IllegalArgumentException.class, () -> new MemoryParameters(-2, 0));
        Check.realtime(Limits::scopes);
        threads();
        lowering();
        Check.done();
    }

    /** Allocates small objects until the current area refuses. Returns how many bytes of them fitted. */
    static long fill() {
        MemoryArea area = RealtimeThread.getCurrentMemoryArea();
        long before = area.memoryConsumed();
        try {
            for (Object[] list = null; ; ) {
                list = new Object[] {list};
            }
        } catch (OutOfMemoryError e) {
            Check.in("the error is made elsewhere", HEAP, e);
            return area.memoryConsumed() - before;
        }
    }

    static void fits(String what, long limit) {
        long filled = fill();
        Check.that(what, filled <= limit && filled > limit - 64);
    }

    static void lowering() {
        MemoryParameters limits = new MemoryParameters(NO_MAX, NO_MAX);
        Check.finish(new RealtimeThread(null, null, limits, A, null, Check.logic(() -> {
            A.newArray(byte.class, 2000);
            IMMORTAL.newArray(byte.class, 4000);
            Check.that("no limit below what is in the area", !limits.setMaxMemoryAreaIfFeasible(1000));
            Check.that("or in immortal memory", !limits.setMaxImmortalIfFeasible(3000));
            Check.that("a refusal changes nothing",
                    limits.getMaxMemoryArea() == NO_MAX && limits.getMaxImmortal() == NO_MAX);
            Check.that("one above it",
                    limits.setMaxMemoryAreaIfFeasible(3000) && limits.setMaxImmortalIfFeasible(5000));
        })));
    }

    static void scopes() {
        Check.equal("size", SIZE, A.size());
        Check.equal("remaining", SIZE, A.memoryRemaining());
        for (int round = 0; round < 2; round++) {
            A.enter(() -> fits("a scope holds its size", SIZE));
        }
        new LTMemory(0).enter(() -> Check.equal("an empty scope", 0, fill()));
        ScopedMemory growing = new VTMemory(1024, 8192);
        Check.equal("maximum", 8192, growing.getMaximumSize());
        growing.enter(() -> {
            fits("grows to its maximum", 8192);
            Check.that("the size follows", growing.size() >= growing.memoryConsumed());
        });
        Check.raises("leaves as itself", OutOfMemoryError.class, () -> A.enter(() -> new byte[SIZE].clone()));
        A.enter(() -> {
            Check.raises("too large", OutOfMemoryError.class, () -> A.newArray(long.class, SIZE));
            Check.in("still usable", A, new Object());
        });
    }

    static void run(MemoryParameters limits, MemoryArea area, Check.Action action) {
        Check.finish(new RealtimeThread(null, null, limits, area, null, Check.logic(action)));
    }

    static void threads() {
        MemoryParameters shared = new MemoryParameters(4096, 2048);
        for (int thread = 0; thread < 2; thread++) {
            run(shared, A, () -> {
                fits("the initial area's limit, for each thread alone", 4096);
                B.enter(() -> fits("no limit in another scope", SIZE));
                IMMORTAL.enter(() -> fits("the immortal limit", 2048));
            });
        }
        run(new MemoryParameters(NO_MAX, 0), A, () -> {
            Check.raises("zero forbids", OutOfMemoryError.class, () -> IMMORTAL.newArray(int.class, 1));
            Check.equal("initialisers are not charged", 10_000, Initialised.TABLE.length);
            RealtimeThread.currentRealtimeThread().setMemoryParameters(null);
            Check.in("lifted", IMMORTAL, IMMORTAL.newArray(int.class, 1));
        });
    }
}
