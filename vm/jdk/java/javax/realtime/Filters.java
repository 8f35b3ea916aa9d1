package javax.realtime;

/**
 * The registered filters of physical memory, as a list that no-heap threads can walk. Walking takes no lock: an entry
 * is complete before it is linked, and keeps its {@code next} after it is unlinked.
 */
final class Filters {
    private static final Runnable MAKE_SPARE = () -> Filters.spare = new Entry();

    private static volatile Entry first;
    /** The result of {@link #MAKE_SPARE}, which runs under {@link Vm#inLastingArea} and cannot return one. */
    private static Entry spare;

    private Filters() {
    }

    static synchronized void add(Object name, PhysicalMemoryTypeFilter filter) throws DuplicateFilterException {
        if (has(name)) {
            throw new DuplicateFilterException("a filter is registered for " + name + " already");
        }
        Vm.inLastingArea(MAKE_SPARE);
        spare.name = name;
        spare.filter = filter;
        spare.next = first;
        first = spare;
        spare = null;
    }

    static synchronized void remove(Object name) {
        for (Entry before = null, entry = first; entry != null; before = entry, entry = entry.next) {
            if (entry.isNamed(name) && before == null) {
                first = entry.next;
            } else if (entry.isNamed(name)) {
                before.next = entry.next;
            }
        }
    }

    static boolean has(Object name) {
        return selected(first, name) != null;
    }

    /**
     * The lowest offset from the given one on that no filter of the type rules out, or -1. Each filter is asked once,
     * and a later one may move the offset to a place that an earlier one rules out. So only an offset that comes back
     * unchanged suits them all.
     */
    static long find(Object type, long offset, long size) {
        for (Entry entry = selected(first, type); entry != null; entry = selected(entry.next, type)) {
            long found = entry.filter.find(offset, size);
            if (found < offset) {
                return -1;
            }
            offset = found;
        }
        return offset;
    }

    static void initialize(Object type, long offset, long size) {
        for (Entry entry = selected(first, type); entry != null; entry = selected(entry.next, type)) {
            entry.filter.initialize(offset, offset, size);
        }
    }

    /** The first filter that has removable memory in the range, or null. */
    static Entry firstRemovable(long base, long size) {
        Regions.checkRange(base, Regions.size(size), Long.MAX_VALUE);
        return removable(first, base, size);
    }

    private static Entry removable(Entry entry, long base, long size) {
        while (entry != null && !(entry.filter.isRemovable() && entry.filter.contains(base, size))) {
            entry = entry.next;
        }
        return entry;
    }

    /** The first entry, from this one on, that the type names, or null. */
    private static Entry selected(Entry entry, Object type) {
        while (entry != null && !entry.isAmong(type)) {
            entry = entry.next;
        }
        return entry;
    }

    static final class Entry {
        PhysicalMemoryTypeFilter filter;
        private Object name;
        private volatile Entry next;

        Entry nextRemovable(long base, long size) {
            return removable(next, base, size);
        }

        /** A type is one filter's name or an array of names. */
        private boolean isAmong(Object type) {
            if (type instanceof Object[] names) {
                for (Object other : names) {
                    if (isNamed(other)) {
                        return true;
                    }
                }
            }
            return isNamed(type);
        }

        /** Strings are compared by their text, as the names of regions are, and other names by identity. */
        private boolean isNamed(Object other) {
            return name == other || (name instanceof String text && text.equals(other));
        }
    }
}
