import java.lang.ref.WeakReference;
import java.util.Random;
import javax.realtime.LTMemory;
import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;

/**
 * Threads that move the only reference to each cell between heap, frames, scopes and weak references while they make
 * garbage. A collector that misses one of these moves frees a cell, and the sum comes out wrong.
 */
public class Churn {
    record Cell(int value, int[] padding) { }

    static final Cell[] CELLS = new Cell[2000];

    public static void main(String[] args) throws InterruptedException {
        for (int i = 0; i < CELLS.length; i++) CELLS[i] = new Cell(i, new int[i % 40]);
        int rounds = Integer.parseInt(args[0]);
        Thread[] threads = {
            new Thread(() -> shuffle(0, rounds, null)),
            new Thread(() -> shuffle(500, rounds, null)),
            new RealtimeThread(new PriorityParameters(11), null, null, null, null,
                    () -> shuffle(1000, rounds / 4, new LTMemory(4096))),
        };
        for (Thread thread : threads) thread.start();
        for (Thread thread : threads) thread.join();
        long sum = 0;
        for (Cell cell : CELLS) sum += cell.value() + cell.padding().length;
        System.out.println(sum);
    }

    static void shuffle(int first, int rounds, LTMemory scope) {
        Random random = new Random(first);
        for (int round = 0; round < rounds; round++) {
            int a = first + random.nextInt(250), b = first + 250 + random.nextInt(250);
            Cell held = CELLS[a];
            CELLS[a] = null;
            WeakReference<Cell> weak = new WeakReference<>(new Cell(held.value(), held.padding().clone()));
            garbage();
            Cell copy = weak.get();
            if (scope != null) scope.enter(() -> throughScope(b));
            garbage();
            CELLS[a] = CELLS[b];
            CELLS[b] = copy == null ? held : copy;
        }
    }

    static void throughScope(int index) {
        Cell[] scoped = {CELLS[index]};
        CELLS[index] = null;
        javax.realtime.HeapMemory.instance().executeInArea(Churn::garbage);
        CELLS[index] = scoped[0];
    }

    static int garbage() {
        return new byte[700].length;
    }
}
