import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Arrays of every type at lengths around block and tree boundaries: access, overlapping copies and bulk operations. */
public class ArrayCopies {
    static final int[] LENGTHS = {0, 1, 3, 4, 5, 8, 9, 16, 17, 31, 32, 33, 64, 65, 255, 257, 2049, 5000};

    public static void main(String[] args) {
        for (int length : LENGTHS) {
            primitives(length);
            references(length);
        }
        int[][][] cube = new int[2][3][4];
        cube[1][2][3] = 5;
        Show.values("dimensions", cube, new long[2][0][7], new String[2][1][], cube.clone()[1] == cube[1]);
        Object[] mixed = {"a", null, "c", 4, "e"};
        String[] strings = {"1", "2", "3", "4", "5"};
        try {
            System.arraycopy(mixed, 0, strings, 0, mixed.length);
        } catch (ArrayStoreException e) {
            Show.values("a copy stops at the first misfit", (Object) strings);
        }
        System.arraycopy(mixed, 0, strings, 2, 3);
        Show.values("elements that all fit", (Object) strings);
        Show.thrown("no references to numbers", () -> System.arraycopy(mixed, 0, new int[1], 0, 0));
        Show.thrown("no numbers to references", () -> System.arraycopy(new int[1], 0, strings, 0, 1));
        for (int[] range : new int[][] {{5, 0, 0}, {6, 0, 0}, {-1, 0, 1}, {1, 1, Integer.MAX_VALUE}, {0, 4, 2}}) {
            try {
                System.arraycopy(strings, range[0], mixed, range[1], range[2]);
                Show.values("copied", range, mixed);
            } catch (ArrayIndexOutOfBoundsException e) {
                Show.values("refused", range, mixed);
            }
        }
        byte[] huge = new byte[3_000_000];
        huge[huge.length - 1] = 1;
        System.arraycopy(huge, 7, huge, 0, huge.length - 7);
        Show.values("huge", huge[huge.length - 8], huge[huge.length - 9], huge.clone()[huge.length - 1]);
    }

    static void primitives(int length) {
        boolean[] flags = new boolean[length];
        byte[] bytes = new byte[length];
        char[] chars = new char[length];
        short[] shorts = new short[length];
        int[] ints = new int[length];
        long[] longs = new long[length];
        float[] floats = new float[length];
        double[] doubles = new double[length];
        for (int i = 0; i < length; i++) {
            long value = (i + 1) * 0x9e37_79b9_7f4a_7c15L;
            flags[i] = value < 0;
            bytes[i] = (byte) value;
            chars[i] = (char) value;
            shorts[i] = (short) value;
            ints[i] = (int) value;
            longs[i] = value;
            floats[i] = value;
            doubles[i] = value;
        }
        for (Object array : new Object[] {flags, bytes, chars, shorts, ints, longs, floats, doubles}) {
            slide(array, length);
        }
        Show.values("primitives", length, Arrays.hashCode(flags.clone()), Arrays.hashCode(bytes.clone()),
                Arrays.hashCode(chars), Arrays.hashCode(shorts), Arrays.hashCode(ints), Arrays.hashCode(longs.clone()),
                Arrays.hashCode(floats), Arrays.hashCode(Arrays.copyOf(doubles, length + 3)));
        if (length > 16) {
            byte[] other = bytes.clone();
            other[length - 2]++;
            ByteBuffer buffer = ByteBuffer.wrap(other);
            Show.values("  unaligned", Arrays.mismatch(bytes, other), Arrays.equals(longs, longs.clone()),
                    Arrays.mismatch(bytes, 3, length, other, 3, length), buffer.getLong(length - 11),
                    buffer.order(ByteOrder.LITTLE_ENDIAN).putLong(5, longs[0]).getInt(7));
        }
    }

    static void references(int length) {
        int[][] cells = new int[length][];
        for (int i = 0; i < length; i += 1 + length / 40) {
            cells[i] = new int[] {i};
        }
        slide(cells, length);
        Object[] wider = Arrays.copyOf(cells, length + 1, Object[].class);
        System.arraycopy(wider, 1, cells, 0, length);
        Show.values("references", Arrays.deepHashCode(cells.clone()), Arrays.deepHashCode(wider));
    }

    /** Copies up and down within the array, and through another one, at offsets that do not line up with blocks. */
    static void slide(Object array, int length) {
        int third = length / 3;
        System.arraycopy(array, 0, array, third, length - third);
        System.arraycopy(array, Math.min(1, length), array, 0, Math.max(0, length - 1));
        Object other = Array.newInstance(array.getClass().getComponentType(), length + 5);
        System.arraycopy(array, third, other, 5, length - third);
        System.arraycopy(other, 3, array, 0, third);
    }
}
