import javax.realtime.ImmortalMemory;
import javax.realtime.LTMemory;
import javax.realtime.NoHeapRealtimeThread;
import javax.realtime.PeriodicParameters;
import javax.realtime.PriorityParameters;
import javax.realtime.RelativeTime;
import javax.realtime.WaitFreeReadQueue;
import javax.realtime.WaitFreeWriteQueue;

/** A periodic no-heap thread hands its readings to the main thread. */
public class Sampler extends NoHeapRealtimeThread {
    // Static initialisers allocate in immortal memory, so a no-heap thread can use all these.
    static final LTMemory SCRATCH = new LTMemory(16 * 1024);
    static final WaitFreeReadQueue EMPTY = new WaitFreeReadQueue(4, false);
    static final WaitFreeWriteQueue FILLED = new WaitFreeWriteQueue(4);
    static final StringBuilder[] BUFFERS = {new StringBuilder(80), new StringBuilder(80), new StringBuilder(80)};

    int sent;

    Sampler() {
        super(new PriorityParameters(30), new PeriodicParameters(new RelativeTime(10, 0)), ImmortalMemory.instance());
    }

    @Override
    public void run() {
        Runnable step = () -> {                     // made once: immortal memory is never freed
            if (EMPTY.read() instanceof StringBuilder buffer) {
                buffer.append(String.format("reading %d is %.2f", ++sent, Math.sqrt(sent)));
                FILLED.write(buffer);
            }
        };
        while (sent < 3) {
            SCRATCH.enter(step);
            waitForNextPeriod();
        }
    }

    public static void main(String[] args) throws InterruptedException {
        for (StringBuilder buffer : BUFFERS) {
            EMPTY.write(buffer);
        }
        ImmortalMemory.instance().executeInArea(() -> new Sampler().start());
        for (int i = 0; i < 3; i++) {
            StringBuilder buffer = (StringBuilder) FILLED.read();
            System.out.println(buffer);
            buffer.setLength(0);
            EMPTY.write(buffer);
        }
    }
}
