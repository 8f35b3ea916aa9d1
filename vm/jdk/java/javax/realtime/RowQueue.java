package javax.realtime;

/**
 * A ring buffer of rows of numbers, the oldest at index 0. It starts with room for two, and allocates only to grow,
 * under {@link Vm#inLastingArea}.
 */
final class RowQueue implements Runnable {
    static final int FIRST_CAPACITY = 2;

    private final int columns;
    private long[] slots;
    private int oldest;
    private int size;
    /** The capacity that {@link #run} grows the buffer to. */
    private int wanted;

    RowQueue(int columns) {
        this.columns = columns;
        slots = new long[FIRST_CAPACITY * columns];
    }

    int size() {
        return size;
    }

    long get(int row, int column) {
        return slots[place(row) * columns + column];
    }

    void set(int row, int column, long value) {
        slots[place(row) * columns + column] = value;
    }

    /** Appends a row, and returns its index. The caller sets every column. */
    int add() {
        reserve(size + 1L);
        return size++;
    }

    /** Takes time linear in the index, unless that is the last. */
    void remove(int row) {
        size--;
        if (row == size) {
            return;
        }
        for (int i = row; i > 0; i--) {
            for (int column = 0; column < columns; column++) {
                set(i, column, get(i - 1, column));
            }
        }
        oldest = place(1);
    }

    void clear() {
        size = 0;
    }

    void reserve(long rows) {
        if (rows > capacity()) {
            wanted = (int) Math.min(Math.max(rows, 2L * capacity()), Integer.MAX_VALUE / columns);
            Vm.inLastingArea(this);
        }
    }

    @Override
    public void run() {
        long[] larger = new long[wanted * columns];
        for (int row = 0; row < size; row++) {
            System.arraycopy(slots, place(row) * columns, larger, row * columns, columns);
        }
        slots = larger;
        oldest = 0;
    }

    private int capacity() {
        return slots.length / columns;
    }

    private int place(int row) {
        return (int) (((long) oldest + row) % capacity());
    }
}
