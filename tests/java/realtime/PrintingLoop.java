import javax.realtime.NoHeapRealtimeThread;
import javax.realtime.PeriodicParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;

/**
 * A periodic no-heap thread prints formatted numbers, each line from a scope, while the main thread makes garbage.
 * Neither immortal memory nor the live heap may grow after the first release.
 *
 * Usage: PrintingLoop LINES N. Every Nth line goes through printf, and the others through concatenation, which is quicker.
 */
public class PrintingLoop extends Areas {
    static final int LINES_PER_RELEASE = 100;
    /** Less than a byte for each line that the test prints. */
    static final long HEAP_SLACK = 16 * 1024;
    static final Gate WARM = new Gate();
    static final Gate MEASURED = new Gate();
    static final Runnable PRINT = PrintingLoop::print;

    static int lines;
    static int printfEvery;
    static int line;
    static Object garbage;

    public static void main(String[] args) {
        lines = Integer.parseInt(args[0]);
        printfEvery = Integer.parseInt(args[1]);
        Thread printer = Check.immortal(() -> new NoHeapRealtimeThread(null,
                new PeriodicParameters(new RelativeTime(1, 0)), null, IMMORTAL, null, Check.logic(PrintingLoop::loop)));
        printer.start();
        WARM.pass();
        long immortal = IMMORTAL.memoryConsumed();
        long heap = liveHeap();
        MEASURED.open();
        long churned = 0;
        for (; printer.isAlive(); churned += 4096) {
            garbage = new byte[4096];
        }
        Check.that("the collector was busy", churned > Runtime.getRuntime().maxMemory());
        Check.equal("immortal use is flat", immortal, IMMORTAL.memoryConsumed());
        Check.that("heap use is flat", liveHeap() <= heap + HEAP_SLACK);
        Check.done();
    }

    static void loop() throws InterruptedException {
        try {
            release();
        } finally {
            WARM.open();
        }
        MEASURED.pass();
        while (line < lines) {
            release();
            if (!RealtimeThread.waitForNextPeriod()) {
                // A thread that is behind never waits, which would starve the garbage maker.
                Thread.sleep(1);
            }
        }
    }

    static void release() {
        for (int end = Math.min(lines, line + LINES_PER_RELEASE); line < end; line++) {
            A.enter(PRINT);
        }
    }

    static void print() {
        if (line % printfEvery == 0) {
            System.out.printf("%d %.2f%n", line, line / 4.0);
        } else {
            System.out.println(line + " " + line / 4.0 + (line % 2 == 0 ? "0" : ""));
        }
    }

    static long liveHeap() {
        garbage = null;
        System.gc();
        return HEAP.memoryConsumed();
    }
}
