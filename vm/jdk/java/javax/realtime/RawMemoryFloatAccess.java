package javax.realtime;

/** Raw access that also reads and writes floating-point numbers, bit for bit. */
public class RawMemoryFloatAccess extends RawMemoryAccess {
    /** Covers the first range of the region that no area or other accessor has. */
    public RawMemoryFloatAccess(Object type, long size)
            throws SecurityException, OffsetOutOfBoundsException, SizeOutOfBoundsException,
            UnsupportedPhysicalMemoryException, MemoryTypeConflictException {
        super(type, size);
    }

    /** Covers the range at the base. Other accessors may overlap it, but no area. */
    public RawMemoryFloatAccess(Object type, long base, long size)
            throws SecurityException, OffsetOutOfBoundsException, SizeOutOfBoundsException,
            UnsupportedPhysicalMemoryException, MemoryTypeConflictException {
        super(type, base, size);
    }

    /** Reads a float. */
    public float getFloat(long offset) throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        return Float.intBitsToFloat((int) read(offset, Float.BYTES));
    }

    /** Reads a number of floats into the array, from index {@code low} on. */
    public void getFloats(long offset, float[] floats, int low, int number)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        checkTransfer(offset, Float.BYTES, Require.given(floats, "the array").length, low, number);
        for (int i = 0; i < number; i++, offset += Float.BYTES) {
            floats[low + i] = Float.intBitsToFloat((int) read(offset, Float.BYTES));
        }
    }

    /** Writes a float. */
    public void setFloat(long offset, float value) throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        write(offset, Float.BYTES, Float.floatToRawIntBits(value));
    }

    /** Writes a number of floats from the array, from index {@code low} on. */
    public void setFloats(long offset, float[] floats, int low, int number)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        checkTransfer(offset, Float.BYTES, Require.given(floats, "the array").length, low, number);
        for (int i = 0; i < number; i++, offset += Float.BYTES) {
            write(offset, Float.BYTES, Float.floatToRawIntBits(floats[low + i]));
        }
    }

    /** Reads a double. */
    public double getDouble(long offset) throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        return Double.longBitsToDouble(read(offset, Double.BYTES));
    }

    /** Reads a number of doubles into the array, from index {@code low} on. */
    public void getDoubles(long offset, double[] doubles, int low, int number)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        checkTransfer(offset, Double.BYTES, Require.given(doubles, "the array").length, low, number);
        for (int i = 0; i < number; i++, offset += Double.BYTES) {
            doubles[low + i] = Double.longBitsToDouble(read(offset, Double.BYTES));
        }
    }

    /** Writes a double. */
    public void setDouble(long offset, double value) throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        write(offset, Double.BYTES, Double.doubleToRawLongBits(value));
    }

    /** Writes a number of doubles from the array, from index {@code low} on. */
    public void setDoubles(long offset, double[] doubles, int low, int number)
            throws OffsetOutOfBoundsException, SizeOutOfBoundsException {
        checkTransfer(offset, Double.BYTES, Require.given(doubles, "the array").length, low, number);
        for (int i = 0; i < number; i++, offset += Double.BYTES) {
            write(offset, Double.BYTES, Double.doubleToRawLongBits(doubles[low + i]));
        }
    }
}
