package javax.realtime;

import atoll.internal.Counter;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * The buffer of a queue between applications, whose threads run in parallel. A slot is null exactly while it is free,
 * so the writer and the reader need no common lock. The threads at a blocking end take turns by this object's monitor.
 */
final class CommonRing extends Ring {
    private final AtomicReferenceArray<Object> slots;
    private final Counter written = new Counter();
    private final Counter taken = new Counter();

    CommonRing(int capacity) {
        slots = new AtomicReferenceArray<>(capacity);
    }

    @Override
    int size() {
        // The counters are read one after the other, and each lags its slots, so the difference may be out of range.
        long takenCount = taken.get();
        return (int) Math.max(0, Math.min(written.get() - takenCount, slots.length()));
    }

    @Override
    boolean isFull() {
        return size() == slots.length();
    }

    @Override
    boolean offer(Object element) {
        boolean hasRoom = slots.compareAndSet(slot(written.get()), null, storable(slots, element));
        if (hasRoom) {
            written.advance(1);
        }
        return hasRoom;
    }

    @Override
    boolean force(Object element) {
        if (offer(element)) {
            return false;
        }

        int newestSlot = slot(written.get() - 1);
        Object newest = slots.get(newestSlot);
        if (newest != null && slots.compareAndSet(newestSlot, newest, element)) {
            return true;
        }

        // The reader has taken even the newest element meanwhile, so there is room.
        return !offer(element);
    }

    @Override
    Object poll() {
        Object element = slots.getAndSet(slot(taken.get()), null);
        if (element != null) {
            taken.advance(1);
        }
        return element;
    }

    @Override
    void put(Object element) throws InterruptedException {
        while (true) {
            long seen = taken.get();
            synchronized (this) {
                if (offer(element)) {
                    return;
                }
            }
            taken.await(seen);
        }
    }

    @Override
    Object take() throws InterruptedException {
        while (true) {
            long seen = written.get();
            synchronized (this) {
                Object element = poll();
                if (element != null) {
                    return element;
                }
            }
            written.await(seen);
        }
    }

    @Override
    void awaitData() throws InterruptedException {
        while (true) {
            long seen = written.get();
            if (seen > taken.get()) {
                return;
            }
            written.await(seen);
        }
    }

    @Override
    synchronized void clear() {
        for (int left = size(); left > 0; left--) {
            poll();
        }
    }

    private int slot(long position) {
        return (int) (position % slots.length());
    }
}
