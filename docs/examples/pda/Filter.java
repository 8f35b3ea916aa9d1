import atoll.spaces.CommonMemory;
import javax.realtime.LTMemory;
import javax.realtime.PriorityParameters;
import javax.realtime.PriorityScheduler;
import javax.realtime.RealtimeThread;
import javax.realtime.ScopedMemory;

/**
 * Takes a whistle out of a tune, frame by frame, and hands the samples to the player. A frame's buffers are allocated
 * in two nested scopes, so filtering makes no garbage and never waits for the collector.
 */
public class Filter extends RealtimeThread {
    static final int RATE = 8000;
    static final int FRAME = 200;
    static final int RING_FRAMES = 4;
    static final double[] TUNE_HZ = {440, 554, 659};
    static final double WHISTLE_HZ = 3000;
    static final double[] TAPS = lowPass(15, 1500);

    // The slots of the common array `state`, whose monitor guards the ring.
    static final int WRITTEN = 0;
    static final int READ = 1;
    static final int ENDED = 2;

    final ScopedMemory frameScope = new LTMemory(2 * 1024);
    final ScopedMemory workScope = new LTMemory(4 * 1024);
    /** The end of the previous frame's input. It outlives the scopes, so it is on the heap and is copied into. */
    final double[] history = new double[TAPS.length - 1];
    final short[] ring;
    final int[] state;
    int position;

    Filter(short[] ring, int[] state) {
        super(new PriorityParameters(PriorityScheduler.instance().getMaxPriority()));
        this.ring = ring;
        this.state = state;
    }

    public static void main(String[] args) {
        CommonMemory common = CommonMemory.instance();
        Object[] audio = common.allocate(() -> new Object[] {new short[RING_FRAMES * FRAME], new int[3]});
        common.publish("audio", audio);
        new Filter((short[]) audio[0], (int[]) audio[1]).start();
    }

    @Override
    public void run() {
        Runnable oneFrame = () -> {
            short[] frame = new short[FRAME];
            workScope.enter(() -> filterInto(frame));
            handOver(frame);
        };
        while (position < TUNE_HZ.length * RATE) {
            frameScope.enter(oneFrame);
        }
        synchronized (state) {
            state[ENDED] = 1;
            state.notifyAll();
        }
        long left = frameScope.memoryConsumed() + workScope.memoryConsumed();
        System.out.println("filtered " + position / FRAME + " frames; " + left + " bytes are left in the scopes");
    }

    void filterInto(short[] frame) {
        double[] input = new double[history.length + FRAME];
        System.arraycopy(history, 0, input, 0, history.length);
        for (int i = 0; i < FRAME; i++) {
            input[history.length + i] = microphone(position++);
        }
        for (int i = 0; i < FRAME; i++) {
            double sum = 0;
            for (int tap = 0; tap < TAPS.length; tap++) {
                sum += TAPS[tap] * input[i + tap];
            }
            frame[i] = (short) (sum * Short.MAX_VALUE);
        }
        System.arraycopy(input, FRAME, history, 0, history.length);
    }

    /** Copies the samples: the common space could not refer to the scoped frame. */
    void handOver(short[] frame) {
        synchronized (state) {
            while (state[WRITTEN] - state[READ] == ring.length) {
                try {
                    state.wait();
                } catch (InterruptedException e) {
                    throw new IllegalStateException("interrupted while the ring was full", e);
                }
            }
            System.arraycopy(frame, 0, ring, state[WRITTEN] % ring.length, FRAME);
            state[WRITTEN] += FRAME;
            state.notifyAll();
        }
    }

    /** One note a second, and a whistle that is half as loud. */
    static double microphone(int sample) {
        double phase = 2 * Math.PI * sample / RATE;
        return 0.5 * StrictMath.sin(TUNE_HZ[sample / RATE] * phase) + 0.25 * StrictMath.sin(WHISTLE_HZ * phase);
    }

    /** A sinc under a Hamming window. */
    static double[] lowPass(int length, double cutoffHz) {
        double[] taps = new double[length];
        double width = 2 * cutoffHz / RATE;
        for (int i = 0; i < length; i++) {
            double x = Math.PI * (i - length / 2);
            double window = 0.54 - 0.46 * StrictMath.cos(2 * Math.PI * i / (length - 1));
            taps[i] = window * (x == 0 ? width : StrictMath.sin(width * x) / x);
        }
        return taps;
    }
}
