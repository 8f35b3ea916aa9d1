package javax.realtime;

/**
 * The deadlines of one thread or handler that have been neither met nor missed. Each is fixed when its release occurs,
 * together with its miss handler, so later changes of the parameters do not reach it.
 *
 * <p>Releases are numbered in order. A row stands for a run of them whose deadlines are a fixed step apart, so a
 * periodic thread needs one row for each change of its parameters, however far it falls behind. The earliest deadline
 * is in the first row, unless the deadline has been shortened: it then takes a search until all rows are gone.
 * All methods need {@link Users#LOCK}.
 */
final class Deadlines {
    static final int COLUMNS = 5;

    /** The number of the run's first release, and that release's deadline. */
    private static final int FIRST = 0;
    private static final int TIME = 1;
    private static final int COUNT = 2;
    private static final int STEP = 3;
    /** The miss handler's {@link AsyncEventHandler#number}, or zero. */
    private static final int HANDLER = 4;

    private final RowQueue rows = new RowQueue(COLUMNS);
    private boolean isInOrder = true;

    /** Makes sure that the next {@link #add} allocates nothing. */
    void reserve() {
        rows.reserve(rows.size() + 1L);
    }

    /** Adds the deadlines of {@code count} releases. The step is zero for a release that is not one of a series. */
    void add(long first, long count, long time, long step, long handler) {
        if (time == Nanos.NEVER) {
            return;
        }

        int last = rows.size() - 1;
        if (last >= 0 && continues(last, first, time, step, handler)) {
            rows.set(last, COUNT, rows.get(last, COUNT) + count);
            return;
        }
        isInOrder = last < 0 || (isInOrder && time >= timeOf(last, rows.get(last, COUNT) - 1));

        int row = rows.add();
        rows.set(row, FIRST, first);
        rows.set(row, TIME, time);
        rows.set(row, COUNT, count);
        rows.set(row, STEP, step);
        rows.set(row, HANDLER, handler);
    }

    /** Forgets the releases from {@code from} up to but without {@code to}. No run may begin before them and go on. */
    void drop(long from, long to) {
        int row = 0;
        while (row < rows.size() && rows.get(row, FIRST) < to) {
            long first = rows.get(row, FIRST);
            if (first < from || !shorten(row, to - first)) {
                row++;
            }
        }
    }

    /** Forgets the newest release, which has this number and is no part of a series. False if it was not here. */
    boolean dropNewest(long number) {
        int last = rows.size() - 1;
        return last >= 0 && rows.get(last, FIRST) == number && shorten(last, 1);
    }

    void clear() {
        rows.clear();
    }

    /** The earliest deadline, or {@link Nanos#NEVER}. */
    long next() {
        return rows.size() == 0 ? Nanos.NEVER : rows.get(earliestRow(), TIME);
    }

    /** Whether any deadline here has this miss handler. */
    boolean hasHandler(long handler) {
        for (int row = 0; row < rows.size(); row++) {
            if (rows.get(row, HANDLER) == handler) {
                return true;
            }
        }
        return false;
    }

    /** Forgets the deadlines that have passed, and tells their owner of them. */
    void expire(long now, Releases owner) {
        while (now >= next()) {
            int row = earliestRow();
            long step = rows.get(row, STEP);
            long passed = step == 0 ? 1 : Nanos.periodsDue(rows.get(row, TIME), step, now);
            long missed = Math.min(passed, rows.get(row, COUNT));
            long handler = rows.get(row, HANDLER);
            shorten(row, missed);
            owner.missed(missed, handler);
        }
    }

    private boolean continues(int row, long first, long time, long step, long handler) {
        long count = rows.get(row, COUNT);
        boolean isAlike = step != 0 && step == rows.get(row, STEP) && handler == rows.get(row, HANDLER);
        return isAlike && first == rows.get(row, FIRST) + count && time == timeOf(row, count);
    }

    private long timeOf(int row, long index) {
        return Nanos.sum(rows.get(row, TIME), Nanos.product(index, rows.get(row, STEP)));
    }

    /** Takes releases from the front of a run. Returns whether that has removed its row. */
    private boolean shorten(int row, long releases) {
        long left = rows.get(row, COUNT) - releases;
        if (left <= 0) {
            rows.remove(row);
            return true;
        }
        rows.set(row, TIME, timeOf(row, releases));
        rows.set(row, FIRST, rows.get(row, FIRST) + releases);
        rows.set(row, COUNT, left);
        return false;
    }

    private int earliestRow() {
        int earliest = 0;
        for (int row = 1; !isInOrder && row < rows.size(); row++) {
            if (rows.get(row, TIME) < rows.get(earliest, TIME)) {
                earliest = row;
            }
        }
        return earliest;
    }
}
