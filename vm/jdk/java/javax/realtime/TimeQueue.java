package javax.realtime;

/** A ring buffer of times, the oldest at index 0. It allocates only to grow, under {@link Vm#inLastingArea}. */
final class TimeQueue implements Runnable {
    private long[] slots = new long[2];
    private int oldest;
    private int size;
    /** The capacity that {@link #run} grows the buffer to. */
    private int wanted;

    int size() {
        return size;
    }

    long get(int index) {
        return slots[slot(index)];
    }

    void set(int index, long time) {
        slots[slot(index)] = time;
    }

    /** The caller must have made room with {@link #reserve}. */
    void add(long time) {
        set(size++, time);
    }

    /** Takes time linear in the index. */
    void remove(int index) {
        for (int i = index; i > 0; i--) {
            set(i, get(i - 1));
        }
        oldest = slot(1);
        size--;
    }

    void reserve(long capacity) {
        if (capacity > slots.length) {
            wanted = (int) Math.min(Math.max(capacity, 2L * slots.length), Integer.MAX_VALUE);
            Vm.inLastingArea(this);
        }
    }

    @Override
    public void run() {
        long[] larger = new long[wanted];
        for (int i = 0; i < size; i++) {
            larger[i] = get(i);
        }
        slots = larger;
        oldest = 0;
    }

    private int slot(int index) {
        return (int) (((long) oldest + index) % slots.length);
    }
}
