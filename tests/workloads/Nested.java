import javax.realtime.LTMemory;
import javax.realtime.RealtimeThread;

/** Stores an object of the outermost scope into one of the innermost. Prints the nanoseconds of a store at each depth. */
public class Nested {
    static final int STORES = 2_000_000;

    Nested field;

    public static void main(String[] depths) {
        new RealtimeThread(null, null, null, null, null, () -> {
            for (String depth : depths) {
                System.out.println(depth + "=" + time(null, Integer.parseInt(depth)));
            }
        }).start();
    }

    static double time(Nested outermost, int levels) {
        double[] nanos = new double[1];
        new LTMemory(4096).enter(() -> {
            Nested own = new Nested();
            Nested value = outermost == null ? own : outermost;
            nanos[0] = levels > 1 ? time(value, levels - 1) : Math.min(store(own, value), store(own, value));
        });
        return nanos[0];
    }

    static double store(Nested target, Nested value) {
        long start = System.nanoTime();
        for (int i = 0; i < STORES; i++) {
            target.field = value;
        }
        return (System.nanoTime() - start) / (double) STORES;
    }
}
