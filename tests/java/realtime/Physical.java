import javax.realtime.IllegalAssignmentError;
import javax.realtime.ImmortalPhysicalMemory;
import javax.realtime.LTPhysicalMemory;
import javax.realtime.MemoryArea;
import javax.realtime.MemoryInUseException;
import javax.realtime.MemoryTypeConflictException;
import javax.realtime.OffsetOutOfBoundsException;
import javax.realtime.PhysicalMemoryManager;
import javax.realtime.RawMemoryAccess;
import javax.realtime.RawMemoryFloatAccess;
import javax.realtime.ScopedMemory;
import javax.realtime.SizeOutOfBoundsException;
import javax.realtime.UnsupportedPhysicalMemoryException;
import javax.realtime.VTPhysicalMemory;

/**
 * Areas and raw access in two regions. "dma" has eight pages. "device" has one, in which byte n is n modulo 256; the
 * program leaves "done" at its start.
 */
public class Physical extends Areas {
    static final int PAGE = 4096;
    static final Object DMA = PhysicalMemoryManager.DMA;

    static Object global;

    public static void main(String[] args) {
        Check.raises("an unmapped area", UnsupportedPhysicalMemoryException.class,
                () -> new LTPhysicalMemory(PhysicalMemoryManager.SHARED, PAGE));
        Check.raises("unmapped raw memory", UnsupportedPhysicalMemoryException.class,
                () -> new RawMemoryAccess("other", 8));
        Check.raises("two regions at once", MemoryTypeConflictException.class,
                () -> new RawMemoryAccess(new Object[] {DMA, "device"}, 8));
        Check.realtime(Physical::areas);
        Check.finish(Check.noHeap(A, Physical::raw));
        Check.done();
    }

    static void areas() {
        new RawMemoryAccess(DMA, 8, 8);
        ScopedMemory scope = new LTPhysicalMemory(DMA, PAGE, 2 * PAGE);
        MemoryArea immortal = new ImmortalPhysicalMemory("dma", PAGE);
        Check.raises("over an area", MemoryInUseException.class, () -> new VTPhysicalMemory(DMA, 2 * PAGE, 64));
        Check.raises("over raw memory", MemoryInUseException.class, () -> new VTPhysicalMemory(DMA, 0, 64));
        Check.raises("raw over an area", MemoryTypeConflictException.class,
                () -> new RawMemoryAccess(DMA, 4 * PAGE - 1, 2));
        Check.raises("not at a page", IllegalArgumentException.class, () -> new LTPhysicalMemory(DMA, 5 * PAGE + 8, 8));
        Check.raises("beyond", OffsetOutOfBoundsException.class, () -> new LTPhysicalMemory(DMA, 8 * PAGE, 8));
        Check.raises("too long", SizeOutOfBoundsException.class, () -> new LTPhysicalMemory(DMA, 9 * PAGE));
        Check.raises("no room", OutOfMemoryError.class, () -> new LTPhysicalMemory(DMA, 5 * PAGE));

        Object[] kept = (Object[]) immortal.newArray(Object.class, 1);
        Check.in("an immortal physical object", immortal, kept);
        Check.that("is counted there", immortal.memoryConsumed() > 0 && immortal.size() == PAGE);
        global = kept;
        kept[0] = new int[] {42};
        for (int round = 0; round < 2; round++) {
            scope.enter(() -> {
                long[] fresh = new long[500];
                Check.in("a scoped physical object", scope, fresh);
                Check.equal("is zeroed", 0, fresh[499]++);
                Check.raises("and checked", IllegalAssignmentError.class, () -> kept[0] = fresh);
                Check.raises("the scope is bounded", OutOfMemoryError.class, () -> scope.newArray(long.class, 600));
            });
            Check.equal("emptied", 0, scope.memoryConsumed());
        }
        System.gc();
        Check.equal("a physical area is a root", 42, ((int[]) kept[0])[0]);
        Check.raises("full", OutOfMemoryError.class, () -> immortal.newArray(byte.class, PAGE));
    }

    static void raw() {
        RawMemoryFloatAccess device = new RawMemoryFloatAccess("device", 16, 256);
        Check.equal("offsets count from the base", 17, device.getByte(1));
        Check.equal("bytes are signed", -1, device.getByte(239));
        RawMemoryAccess alias = new RawMemoryAccess("device", 0, 64);
        long before = A.memoryConsumed();
        device.setLong(8, -2);
        device.setShort(16, (short) -3);
        device.setDouble(24, 0.5);
        device.setFloat(32, -0.25f);
        Check.equal("accessors may overlap", -2, alias.getLong(24));
        Check.equal("a short", -3, device.getShort(16));
        Check.equal("its neighbour stays", 34, device.getByte(18));
        Check.equal("a double", Double.doubleToLongBits(0.5), device.getLong(24));
        Check.that("a float", device.getFloat(32) == -0.25f);
        Check.equal("access allocates nothing", before, A.memoryConsumed());

        int[] numbers = {1, 2, 3, 4};
        device.setInts(40, numbers, 1, 3);
        device.getInts(44, numbers, 0, 2);
        Check.that("arrays", numbers[0] == 3 && numbers[1] == 4 && numbers[2] == 3);
        Check.raises("before the start", OffsetOutOfBoundsException.class, () -> device.getByte(-1));
        Check.raises("at the end", OffsetOutOfBoundsException.class, () -> device.getByte(256));
        Check.raises("across the end", SizeOutOfBoundsException.class, () -> device.setInts(248, numbers, 0, 3));
        Check.equal("a refused transfer moves nothing", 8, device.getByte(248));
        Check.raises("beyond the array", ArrayIndexOutOfBoundsException.class, () -> device.getInts(0, numbers, 2, 3));
        device.unmap();
        Check.raises("unmapped", SizeOutOfBoundsException.class, () -> device.getByte(0));
        Check.equal("mapped again", 16, device.map());
        alias.setBytes(0, new byte[] {'d', 'o', 'n', 'e'}, 0, 4);
    }
}
