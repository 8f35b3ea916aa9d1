import java.util.function.IntUnaryOperator;

/** A little of every kind of bytecode, for Mutants to damage. */
class Subject implements Comparable<Subject>, Cloneable {
    static final long SEED = 77;
    static double total;
    byte small;
    long wide;
    Subject next;

    static Object fields() throws CloneNotSupportedException {
        Subject one = new Subject(), other = (Subject) one.clone();
        one.next = other;
        total += (one.next.wide = ++one.wide + SEED) * 0.5f - (other.small += 3);
        return one.compareTo(other) + " " + total + one.next.next + 'x' + other.small;
    }

    static Object arrays() {
        long[][] grid = new long[2][3];
        Object[] things = {grid, new char[] {'a'}, new boolean[1], "text"};
        grid[1][2] = grid[0][1]++ >> 2;
        return things[1] instanceof char[] chars ? chars[0] % things.length : ((String) things[3]).length();
    }

    static synchronized Object control() {
        int base = (int) total;
        IntUnaryOperator shift = value -> value + base;
        try {
            synchronized (shift) {
                switch (shift.applyAsInt(2)) {
                    case 1, 2, 3: return 10 / base;
                    case 1000: return Subject.class;
                    default: throw new IllegalStateException();
                }
            }
        } catch (ArithmeticException e) {
            return e;
        } finally {
            total = -total;
        }
    }

    @Override
    public int compareTo(Subject other) {
        return wide < other.wide ? -1 : Float.compare(small, other.small);
    }
}
