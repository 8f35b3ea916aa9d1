import javax.realtime.LTMemory;
import javax.realtime.RealtimeThread;

/** Uses one scope as scratch memory, again and again. */
public class Scratch extends RealtimeThread {
    final LTMemory scope = new LTMemory(64 * 1024);
    long total;

    @Override
    public void run() {
        Runnable step = () -> {
            int[] samples = new int[1000];          // in the scope
            java.util.Arrays.fill(samples, 2);
            for (int sample : samples) {
                total += sample;                    // a number may leave
            }
        };
        for (int i = 0; i < 500; i++) {
            scope.enter(step);                      // emptied on return
        }
        System.out.println("total " + total + ", bytes in use " + scope.memoryConsumed());
    }

    public static void main(String[] args) {
        new Scratch().start();
    }
}
