package javax.realtime;

import atoll.internal.Counter;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * The buffer of a queue between applications, whose threads run in parallel. A slot is null exactly while it is free, so
 * the two ends need to agree on nothing else. The threads at a blocking end take turns by this object's monitor.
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
        long first = taken.get();
        return (int) Math.max(0, Math.min(written.get() - first, slots.length()));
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
        int slot = slot(written.get() - 1);
        Object newest = slots.get(slot);
        // If the reader has taken even the newest meanwhile, there is room.
        return newest != null && slots.compareAndSet(slot, newest, element) || !offer(element);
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
        for (long seen; (seen = written.get()) <= taken.get();) {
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
