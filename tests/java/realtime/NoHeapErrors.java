import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import javax.realtime.RealtimeThread;

/** A no-heap thread gets the VM's exceptions without collecting, however many they are and however full the heap is. */
public class NoHeapErrors extends Areas {
    static final GarbageCollectorMXBean COLLECTOR = ManagementFactory.getGarbageCollectorMXBeans().get(0);
    static final Gate FULL = new Gate();
    static final int[] EMPTY = {};
    static Object[] live;
    static int zero;
    static int wrong;
    static long cycles;

    public static void main(String[] args) {
        Check.finish(Check.noHeap(A, () -> {
            long before = COLLECTOR.getCollectionCount();
            Throwable first = Check.raises("a division", ArithmeticException.class, () -> zero = 1 / zero);
            Check.that("at first it has a trace", first.getStackTrace().length > 0);
            raiseMany();
            System.gc();
            Check.equal("cycles", before, COLLECTOR.getCollectionCount());
        }));
        Check.that("immortal memory stays flat", IMMORTAL.memoryConsumed() < 64 << 10);

        RealtimeThread starved = Check.noHeap(A, () -> {
            FULL.pass();
            cycles = -1 - COLLECTOR.getCollectionCount();
            raiseMany();
            try {
                zero = ((String) (Object) EMPTY).length();
            } catch (ClassCastException firstOfItsClass) {
                cycles += 1 + COLLECTOR.getCollectionCount();
            }
        });
        starved.start();
        fillHeap();
        FULL.open();
        Check.join(starved);
        live = null;
        Check.equal("cycles with a full heap", 0, cycles);
        Check.equal("wrong exceptions", 0, wrong);
        Check.done();
    }

    static void fillHeap() {
        try {
            while (true) {
                live = new Object[] {live};
            }
        } catch (OutOfMemoryError full) {
            return;
        }
    }

    static void raiseMany() {
        for (int i = 0; i < 100_000; i++) {
            try {
                zero = i % 2 == 0 ? 1 / zero : EMPTY[i];
                wrong++;
            } catch (ArithmeticException e) {
                wrong += e.getMessage().length() == 9 ? 0 : 1;
            } catch (ArrayIndexOutOfBoundsException e) {
                continue;
            }
        }
    }
}
