package javax.realtime;

/**
 * Reads and writes numbers in a range of physical memory, in the machine's byte order. Offsets count from the start of
 * the range. {@link PhysicalMemoryManager} explains the type and the base. A refused transfer moves nothing.
 */
public class RawMemoryAccess {
    private final String region;
    private final long base;
    private final long size;
    private volatile boolean mapped = true;

    /** Covers the first range of the region that no area or other accessor has. */
    public RawMemoryAccess(Object type, long size)
            throws SecurityException, OffsetOutOfBoundsException, SizeOutOfBoundsException,
            UnsupportedPhysicalMemoryException, MemoryTypeConflictException {
        this(Regions.ANYWHERE, size, type);
    }

    /** Covers the range at the base. Other accessors may overlap it, but no area. */
    public RawMemoryAccess(Object type, long base, long size)
            throws SecurityException, OffsetOutOfBoundsException, SizeOutOfBoundsException,
            UnsupportedPhysicalMemoryException, MemoryTypeConflictException {
        this(Regions.at(base), size, type);
    }

    private RawMemoryAccess(long base, long size, Object type) {
        this.region = Regions.named(type);
        this.base = Regions.claimRaw(region, type, base, size);
        this.size = size;
    }

    /** Reads a byte. */
    public byte getByte(long offset) throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        return (byte) read(offset, Byte.BYTES);
    }

    /** Reads a number of bytes into the array, from index {@code low} on. */
    public void getBytes(long offset, byte[] bytes, int low, int number)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        checkTransfer(offset, Byte.BYTES, Require.given(bytes, "the array").length, low, number);
        for (int i = 0; i < number; i++, offset += Byte.BYTES) {
            bytes[low + i] = (byte) read(offset, Byte.BYTES);
        }
    }

    /** Writes a byte. */
    public void setByte(long offset, byte value) throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        write(offset, Byte.BYTES, value);
    }

    /** Writes a number of bytes from the array, from index {@code low} on. */
    public void setBytes(long offset, byte[] bytes, int low, int number)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        checkTransfer(offset, Byte.BYTES, Require.given(bytes, "the array").length, low, number);
        for (int i = 0; i < number; i++, offset += Byte.BYTES) {
            write(offset, Byte.BYTES, bytes[low + i]);
        }
    }

    /** Reads a short. */
    public short getShort(long offset) throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        return (short) read(offset, Short.BYTES);
    }

    /** Reads a number of shorts into the array, from index {@code low} on. */
    public void getShorts(long offset, short[] shorts, int low, int number)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        checkTransfer(offset, Short.BYTES, Require.given(shorts, "the array").length, low, number);
        for (int i = 0; i < number; i++, offset += Short.BYTES) {
            shorts[low + i] = (short) read(offset, Short.BYTES);
        }
    }

    /** Writes a short. */
    public void setShort(long offset, short value) throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        write(offset, Short.BYTES, value);
    }

    /** Writes a number of shorts from the array, from index {@code low} on. */
    public void setShorts(long offset, short[] shorts, int low, int number)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        checkTransfer(offset, Short.BYTES, Require.given(shorts, "the array").length, low, number);
        for (int i = 0; i < number; i++, offset += Short.BYTES) {
            write(offset, Short.BYTES, shorts[low + i]);
        }
    }

    /** Reads an int. */
    public int getInt(long offset) throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        return (int) read(offset, Integer.BYTES);
    }

    /** Reads a number of ints into the array, from index {@code low} on. */
    public void getInts(long offset, int[] ints, int low, int number)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        checkTransfer(offset, Integer.BYTES, Require.given(ints, "the array").length, low, number);
        for (int i = 0; i < number; i++, offset += Integer.BYTES) {
            ints[low + i] = (int) read(offset, Integer.BYTES);
        }
    }

    /** Writes an int. */
    public void setInt(long offset, int value) throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        write(offset, Integer.BYTES, value);
    }

    /** Writes a number of ints from the array, from index {@code low} on. */
    public void setInts(long offset, int[] ints, int low, int number)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        checkTransfer(offset, Integer.BYTES, Require.given(ints, "the array").length, low, number);
        for (int i = 0; i < number; i++, offset += Integer.BYTES) {
            write(offset, Integer.BYTES, ints[low + i]);
        }
    }

    /** Reads a long. */
    public long getLong(long offset) throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        return read(offset, Long.BYTES);
    }

    /** Reads a number of longs into the array, from index {@code low} on. */
    public void getLongs(long offset, long[] longs, int low, int number)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        checkTransfer(offset, Long.BYTES, Require.given(longs, "the array").length, low, number);
        for (int i = 0; i < number; i++, offset += Long.BYTES) {
            longs[low + i] = read(offset, Long.BYTES);
        }
    }

    /** Writes a long. */
    public void setLong(long offset, long value) throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        write(offset, Long.BYTES, value);
    }

    /** Writes a number of longs from the array, from index {@code low} on. */
    public void setLongs(long offset, long[] longs, int low, int number)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        checkTransfer(offset, Long.BYTES, Require.given(longs, "the array").length, low, number);
        for (int i = 0; i < number; i++, offset += Long.BYTES) {
            write(offset, Long.BYTES, longs[low + i]);
        }
    }

    /**
     * The range's offset in its region. Programs never see the host's addresses.
     *
     * @throws IllegalStateException after {@link #unmap}
     */
    public long getMappedAddress() {
        if (!mapped) {
            throw new IllegalStateException("the raw memory is not mapped");
        }
        return base;
    }

    /** Undoes {@link #unmap}, and returns {@link #getMappedAddress}. */
    public long map() {
        return map(base, size);
    }

    /** {@link #map(long, long)} for the whole range. */
    public long map(long base) {
        return map(base, size);
    }

    /**
     * Like {@link #map()}. If the range is mapped already, the arguments do not matter.
     *
     * @throws IllegalArgumentException unless they are the range's own, since it cannot move or shrink
     */
    public long map(long base, long size) {
        if (!mapped && (base != this.base || size != this.size)) {
            throw new IllegalArgumentException("only " + this.size + " bytes at " + this.base + " can be mapped");
        }
        mapped = true;
        return this.base;
    }

    /** Makes every access throw {@link SizeOutOfBoundsException}, until {@link #map()}. */
    public void unmap() {
        mapped = false;
    }

    final long read(long offset, int bytes) {
        check(offset, bytes);
        return Vm.readRaw(region, base + offset, bytes);
    }

    final void write(long offset, int bytes, long value) {
        check(offset, bytes);
        Vm.writeRaw(region, base + offset, bytes, value);
    }

    final void checkTransfer(long offset, int bytes, int arrayLength, int low, int number) {
        if (low < 0 || Regions.size(number) > arrayLength - low) {
            throw new ArrayIndexOutOfBoundsException(number + " elements from index " + low + " of " + arrayLength);
        }
        check(offset, (long) bytes * number);
    }

    private void check(long offset, long bytes) {
        if (!mapped) {
            throw new SizeOutOfBoundsException("the raw memory is not mapped");
        }
        Regions.checkRange(offset, bytes, size);
    }
}
