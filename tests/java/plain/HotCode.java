import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntSupplier;

/** Code that has run long enough to be compiled, and then meets what it has never met. */
public class HotCode {
    static final int TURNS = 200_000;
    static final StringBuilder COMPARED = new StringBuilder();

    static volatile boolean stops;

    static class Counter {
        int step() {
            return 1;
        }
    }

    /** Loaded and initialised only when the loop that calls `step` is hot. */
    static class Late extends Counter {
        static final int STEP = Integer.parseInt("1000");

        @Override
        int step() {
            return STEP;
        }
    }

    record Loud(String name) {
        @Override
        public boolean equals(Object other) {
            COMPARED.append(name);
            return other instanceof Loud;
        }

        @Override
        public int hashCode() {
            return name.length();
        }
    }

    record Mixed(Loud first, boolean z, char c, long l, float f, double d, int[] none, Loud last) {
    }

    public static void main(String[] args) throws Exception {
        Show.values("a class that comes late", overriddenLater());
        Show.values("a trace through inlined frames", traceOfLastTurn());
        Show.values("handlers see the locals", caughtInLoop());
        Show.values("deep and hot", hotRecursion());
        Show.values("entered in an inner loop", nested(2), nested(9), nested(200));
        spinUntilTold();
        records();
        Show.values("library", library());
    }

    static long overriddenLater() throws ReflectiveOperationException {
        Counter counter = new Counter();
        long sum = 0;
        for (int turn = 0; turn < TURNS; turn++) {
            sum += counter.step();
            if (turn == TURNS - 100) {
                counter = (Counter) Class.forName("HotCode$Late").getDeclaredConstructor().newInstance();
            }
        }
        return sum;
    }

    /** Each call may go over to compiled code in any of five loops, and leaves them in every way. */
    static long nested(int turns) {
        long sum = 0;
        double share = 0;
        for (int round = 0; round < 3; round++) {
            int[] counts = new int[4];
            rows:
            for (int row = 0; row < turns; row++) {
                int column = 0;
                do {
                    for (int pass = 0; pass < 2; pass++) {
                        for (long step = 0; step < 20; step++) {
                            sum = sum * 31 + step + counts[(int) step & 3]++;
                            if ((sum & 1023) == 1) continue rows;
                            if ((sum & 63) == 2) break;
                            if (round == 1 && row == turns - 1) break rows;
                        }
                        share += sum % 7 / 3.0;
                    }
                } while (++column < 4);
                sum += counts[row & 3];
            }
        }
        return sum + (long) share;
    }

    static int inner(int[] values, int index) {
        return values[index];
    }

    static int outer(int[] values, int index) {
        return inner(values, index / TURNS) + 1;
    }

    static String traceOfLastTurn() {
        try {
            for (int turn = 0, values[] = {0}; true; turn++) {
                values[0] = outer(values, turn);
            }
        } catch (ArrayIndexOutOfBoundsException thrown) {
            return thrown.getMessage() + Arrays.toString(thrown.getStackTrace());
        }
    }

    static String caughtInLoop() {
        double half = 0;
        long caught = 0;
        for (int turn = 0; turn < TURNS; turn++) {
            try {
                half += 0.5;
                caught += turn / (turn % 1000);
            } catch (ArithmeticException thrown) {
                caught += (long) half;
            }
        }
        return half + " " + caught;
    }

    static int depth(int left) {
        return left == 0 ? 0 : 1 + depth(left - 1);
    }

    static boolean hotRecursion() {
        for (int turn = 0; turn < TURNS / 50; turn++) {
            depth(50);
        }
        try {
            return depth(Integer.MAX_VALUE) < 0;
        } catch (StackOverflowError thrown) {
            return depth(5000) == 5000;
        }
    }

    static void spinUntilTold() throws InterruptedException {
        Thread spinner = new Thread(() -> {
            while (!stops) {
                continue;
            }
        });
        spinner.start();
        Thread.sleep(100);
        stops = true;
        spinner.join();
    }

    static void records() {
        Mixed[] all = {
            new Mixed(new Loud("a"), true, 'c', 1L << 40, Float.NaN, 0.0, null, new Loud("zz")),
            new Mixed(new Loud("b"), true, 'c', 1L << 40, Float.NaN, 0.0, null, new Loud("y")),
            new Mixed(new Loud("c"), true, 'c', 1L << 40, Float.NaN, -0.0, null, new Loud("x")),
            new Mixed(null, false, 'c', 1L << 40, Float.NaN, 0.0, null, new Loud("w")),
        };
        for (Mixed one : all) {
            Show.values("record", one.hashCode(), one.equals(all[0]), one.equals(null), one.equals("x"), COMPARED);
        }
    }

    /** Methods that the VM has shortcuts for, at and past the edges of what those serve. */
    static int library() {
        int hash = 0;
        ConcurrentHashMap<Integer, Integer> counts = new ConcurrentHashMap<>();
        ByteBuffer[] buffers = {ByteBuffer.allocate(64), ByteBuffer.allocateDirect(64).order(ByteOrder.LITTLE_ENDIAN)};
        for (int turn = 0; turn < 3000; turn++) {
            int length = turn % 500 == 0 ? 20_000 : turn % 70, at = turn % 61;
            char[] chars = new char[length];
            Arrays.fill(chars, (char) (turn % 300));
            String text = new String(chars) + turn;
            long[] longs = new long[length], other = longs.clone();
            Object[] objects = {text, turn, null, chars.length}, strings = new String[4];
            ByteBuffer buffer = buffers[turn % 2];
            hash = 31 * hash + Objects.hash(text.hashCode(), text.indexOf('7', at), text.equals(text.substring(0, length) + 7),
                    Arrays.hashCode(text.toCharArray()), counts.merge(turn % 40, 1, Integer::sum),
                    attempt(() -> (int) ++other[at]), Arrays.mismatch(longs, other),
                    attempt(() -> copy(objects, 0, objects, 1, at % 5)), attempt(() -> copy(objects, at % 4, strings, 0, 1)),
                    attempt(() -> buffer.putLong(at, -length * 0x10203L).getInt(at + 1) + buffer.getShort(at) + buffer.get(at)));
        }
        return hash;
    }

    static int copy(Object[] from, int first, Object[] to, int place, int count) {
        System.arraycopy(from, first, to, place, count);
        return Arrays.hashCode(to);
    }

    static int attempt(IntSupplier action) {
        try {
            return action.getAsInt();
        } catch (RuntimeException thrown) {
            return thrown.getClass().getName().hashCode();
        }
    }
}
