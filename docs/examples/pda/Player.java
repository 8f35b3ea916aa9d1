import atoll.spaces.CommonMemory;

/** Reads the filter's samples from the common space, and says what it hears in each second. Plain Java otherwise. */
public class Player {
    static final int RATE = 8000;
    static final String[] NOTES = {"A", "B", "C#", "D", "E"};
    static final double[] NOTES_HZ = {440, 494, 554, 587, 659};
    static final double WHISTLE_HZ = 3000;

    // The slots of the common array `state`, whose monitor guards the ring.
    static final int WRITTEN = 0;
    static final int READ = 1;
    static final int ENDED = 2;

    public static void main(String[] args) throws InterruptedException {
        Object[] audio = (Object[]) CommonMemory.instance().await("audio");
        short[] second = new short[RATE];
        int seconds = 0;
        while (fill(second, (short[]) audio[0], (int[]) audio[1])) {
            int loudest = 0;
            for (int note = 1; note < NOTES.length; note++) {
                if (level(second, NOTES_HZ[note]) > level(second, NOTES_HZ[loudest])) {
                    loudest = note;
                }
            }
            System.out.println("second " + ++seconds + ": " + NOTES[loudest] + " at " + level(second, NOTES_HZ[loudest])
                    + "%, whistle at " + level(second, WHISTLE_HZ) + "%");
        }
        System.out.println("played " + seconds * RATE + " samples");
    }

    /** Fills the buffer from the ring. Returns false if the tune ends first. */
    static boolean fill(short[] buffer, short[] ring, int[] state) throws InterruptedException {
        int filled = 0;
        synchronized (state) {
            while (filled < buffer.length) {
                if (state[READ] < state[WRITTEN]) {
                    buffer[filled++] = ring[state[READ]++ % ring.length];
                } else if (state[ENDED] == 1) {
                    return false;
                } else {
                    state.notifyAll();
                    state.wait();
                }
            }
            state.notifyAll();
        }
        return true;
    }

    /** The amplitude at one frequency, in percent of full scale, by Goertzel's algorithm. */
    static long level(short[] samples, double hz) {
        double feedback = 2 * StrictMath.cos(2 * Math.PI * hz / RATE);
        double last = 0;
        double beforeLast = 0;
        for (short sample : samples) {
            double next = sample + feedback * last - beforeLast;
            beforeLast = last;
            last = next;
        }
        double magnitude = Math.sqrt(last * last + beforeLast * beforeLast - feedback * last * beforeLast);
        return Math.round(200 * magnitude / samples.length / Short.MAX_VALUE);
    }
}
