import java.util.Arrays;
import java.util.List;
import javax.realtime.IllegalAssignmentError;
import javax.realtime.LTMemory;
import javax.realtime.MemoryArea;
import javax.realtime.MemoryParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.ScopedCycleException;
import javax.realtime.ScopedMemory;
import javax.realtime.ThrowBoundaryError;

/** Code that has become hot keeps the areas' accounts and rules. Each case follows many usual runs of the same code. */
public class HotScopes extends Areas {
    static final int ROUNDS = 1500;
    static final int BLOCK = 32;
    static final ScopedMemory LARGE = new LTMemory(1 << 20);
    static int finalized;
    static Object garbage;

    static final class Cell {
        Object next;

        Cell(Object next) {
            this.next = next;
        }
    }

    static final class Finalizable {
        @Override
        @SuppressWarnings("deprecation")
        protected void finalize() {
            finalized++;
        }
    }

    static Cell chain(int length) {
        Cell first = null;
        for (int i = 0; i < length; i++) {
            first = new Cell(first);
        }
        return first;
    }

    static void link(Cell holder, Object value) {
        holder.next = value;
    }

    public static void main(String[] args) {
        Check.realtime(HotScopes::use);
        Check.realtime(HotScopes::concatenation);
        Check.realtime(HotScopes::stores);
        Check.realtime(HotScopes::leaving);
        Check.realtime(HotScopes::roots);
        for (MemoryArea area : List.of(LARGE, IMMORTAL)) {
            lateLimit(area);
        }
        Check.done();
    }

    static void use() {
        for (int length : new int[] {20_000, 3, 255, 256, 257, 20_000}) {
            LARGE.enter(() -> {
                Cell last = chain(length);
                Check.equal("use", length * BLOCK, LARGE.memoryConsumed());
                Check.in("the last cell", LARGE, last);
                // The next objects come after the groups of a long array.
                int[] zeros = new int[5000];
                Check.in("a cell after an array", LARGE, chain(1));
                Check.equal("a reused block", 0, zeros[length % zeros.length]++);
            });
        }

        ScopedMemory uneven = new LTMemory(1000 * BLOCK + 31);
        uneven.enter(() -> chain(1000));
        Check.raises("one cell too many", OutOfMemoryError.class, () -> uneven.enter(() -> chain(1001)));

        long before = IMMORTAL.memoryConsumed();
        IMMORTAL.executeInArea(() -> chain(5000));
        Check.equal("immortal use", before + 5000 * BLOCK, IMMORTAL.memoryConsumed());
    }

    /** Compiled concatenation uses as much of a scope as the first, interpreted one, also where a window ends. */
    static void concatenation() {
        long[] first = {0};
        for (int visit = 0; visit < 200; visit++) {
            int padding = visit % 5;
            LARGE.enter(() -> {
                for (int i = 0; i < padding; i++) new Cell(null);
                long before = LARGE.memoryConsumed();
                for (int i = 1000; i < 1500; i++) new Cell("a text of more than one block, number " + i);
                long used = LARGE.memoryConsumed() - before;
                if (first[0] == 0) first[0] = used;
                Check.equal("use of concatenation", first[0], used);
            });
        }
    }

    static void stores() {
        Cell onHeap = chain(1);
        A.enter(() -> {
            Cell outer = chain(1);
            B.enter(() -> {
                Cell inner = chain(1);
                for (int round = 0; round < 10 * ROUNDS; round++) {
                    link(inner, round % 2 == 0 ? inner : outer);
                    link(outer, round % 2 == 0 ? onHeap : outer);
                }
                Check.raises("into an outer scope", IllegalAssignmentError.class, () -> link(outer, inner));
                Check.raises("into the heap", IllegalAssignmentError.class, () -> link(onHeap, inner));
                Check.same("the field after a refusal", outer, outer.next);
            });

            Object[] outerArray = new Object[1];
            B.enter(() -> {
                Object[] innerArray = {chain(1)};
                Check.raises("a copy outwards", IllegalAssignmentError.class,
                        () -> System.arraycopy(innerArray, 0, outerArray, 0, 1));
            });
        });
    }

    static void visit(ScopedMemory scope, Runnable logic) {
        scope.enter(logic);
    }

    static void leaving() {
        RuntimeException outside = new IllegalStateException();
        for (int round = 0; round < 3; round++) {
            for (int i = 0; i < ROUNDS / 3; i++) {
                visit(A, () -> chain(2));
            }
            Check.raises("a scoped exception", ThrowBoundaryError.class, () -> visit(A, () -> {
                throw new IllegalStateException();
            }));
            Throwable thrown = Check.raises("an outer exception", IllegalStateException.class, () -> visit(A, () -> {
                throw outside;
            }));
            Check.same("what is thrown", outside, thrown);
            Check.raises("a second entry", ScopedCycleException.class, () -> visit(A, () -> visit(A, () -> { })));
            visit(A, Finalizable::new);

            Check.equal("finalizers", round + 1, finalized);
            Check.equal("users", 0, A.getReferenceCount());
            stackIs("after leaving", HEAP);
        }
    }

    /** Heap objects that are passed round between the heap, a scope and immortal memory outlive many cycles. */
    static void roots() {
        Cell immortal = Check.immortal(() -> chain(1));
        Cell[] onHeap = new Cell[ROUNDS];
        for (int i = 0; i < ROUNDS; i++) {
            onHeap[i] = new Cell(new int[] {i + 1});
        }

        A.enter(() -> {
            Cell[] scoped = new Cell[ROUNDS];
            Arrays.setAll(scoped, i -> chain(1));
            HEAP.executeInArea(() -> {
                for (int step = 0; step < 20 * ROUNDS; step++) {
                    swap(onHeap[step * 7 % ROUNDS], scoped[step * 11 % ROUNDS]);
                    swap(onHeap[step * 13 % ROUNDS], immortal);
                    garbage = new int[200];
                }
            });
            int sum = value(immortal);
            for (int i = 0; i < ROUNDS; i++) {
                sum += value(onHeap[i]) + value(scoped[i]);
            }
            Check.equal("the sum of all", ROUNDS * (ROUNDS + 1) / 2, sum);
        });
    }

    static void swap(Cell one, Cell other) {
        Object held = one.next;
        one.next = other.next;
        other.next = held;
    }

    static int value(Cell cell) {
        return cell.next == null ? 0 : ((int[]) cell.next)[0];
    }

    /** What a thread has allocated without a limit counts against one that it is given later. */
    static void lateLimit(MemoryArea area) {
        MemoryParameters limits = new MemoryParameters(MemoryParameters.NO_MAX, MemoryParameters.NO_MAX);
        Check.finish(new RealtimeThread(null, null, limits, area, null, Check.logic(() -> {
            long before = area.memoryConsumed();
            chain(10_000);
            long used = area.memoryConsumed() - before;
            Check.that("a limit below its use", !setLimit(limits, area, used - BLOCK));
            Check.that("a limit above its use", setLimit(limits, area, used + 100 * BLOCK));
            Check.raises("passing it", OutOfMemoryError.class, () -> chain(101));
        })));
    }

    static boolean setLimit(MemoryParameters limits, MemoryArea area, long bytes) {
        return area == IMMORTAL ? limits.setMaxImmortalIfFeasible(bytes) : limits.setMaxMemoryAreaIfFeasible(bytes);
    }
}
