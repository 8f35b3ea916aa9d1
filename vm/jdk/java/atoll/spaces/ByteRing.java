package atoll.spaces;

import atoll.internal.Counter;
import java.util.Objects;

/**
 * A bounded stream of bytes in the common space, from one writing thread to one reading thread of any application.
 * Neither {@link #write} nor {@link #read} waits, locks or allocates. A call that is cut short by the end of its
 * application has had all its effect or none.
 */
public final class ByteRing {
    private final byte[] buffer;
    private final Counter written = new Counter();
    private final Counter taken = new Counter();

    private ByteRing(int capacity) {
        buffer = new byte[capacity];
    }

    /** Makes a ring in the common space. Share it with {@link CommonMemory#publish}. */
    public static ByteRing create(int capacity) {
        if (capacity < 1) {
            throw new IllegalArgumentException("the capacity is below 1: " + capacity);
        }
        return CommonMemory.instance().allocate(() -> new ByteRing(capacity));
    }

    /** The most bytes that it holds. */
    public int capacity() {
        return buffer.length;
    }

    /** The bytes that can be read now. */
    public int available() {
        long takenCount = taken.get();
        return (int) Math.min(written.get() - takenCount, buffer.length);
    }

    /** Adds as many of the bytes as there is room for, and returns their number. */
    public int write(byte[] bytes, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, bytes.length);
        int count = Math.min(length, buffer.length - available());
        int start = (int) (written.get() % buffer.length);
        int beforeEnd = Math.min(count, buffer.length - start);
        System.arraycopy(bytes, offset, buffer, start, beforeEnd);
        System.arraycopy(bytes, offset + beforeEnd, buffer, 0, count - beforeEnd);
        written.advance(count);
        return count;
    }

    /** Takes as many bytes as there are, up to the length, and returns their number. */
    public int read(byte[] bytes, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, bytes.length);
        int count = Math.min(length, available());
        int start = (int) (taken.get() % buffer.length);
        int beforeEnd = Math.min(count, buffer.length - start);
        System.arraycopy(buffer, start, bytes, offset, beforeEnd);
        System.arraycopy(buffer, 0, bytes, offset + beforeEnd, count - beforeEnd);
        taken.advance(count);
        return count;
    }

    /** For the reader: waits until there is a byte. */
    public void awaitData() throws InterruptedException {
        written.await(taken.get());
    }

    /** For the writer: waits until there is room for a byte. */
    public void awaitRoom() throws InterruptedException {
        taken.await(written.get() - buffer.length);
    }
}
