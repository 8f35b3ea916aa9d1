import java.util.ArrayList;
import java.util.List;
import javax.realtime.IllegalAssignmentError;
import javax.realtime.ImmortalMemory;
import javax.realtime.LTMemory;
import javax.realtime.RealtimeThread;

/** Gives `atoll check` one of everything to report. The tests name its lines. */
public class Leaky {
    static Object cache;
    Object last;

    public static void main(String[] args) {
        Leaky holder = new Leaky();
        List<Object> list = new ArrayList<>(4);
        LTMemory frame = new LTMemory(4096), tiny = new LTMemory(256);
        new RealtimeThread(null, null, null, null, null, () -> {
            for (int i = 0; i < 3; i++) {
                frame.enter(() -> {
                    int[] samples = new int[100];
                    attempt(() -> holder.last = samples);
                });
            }
            frame.enter(() -> attempt(() -> cache = new StringBuilder()));
            frame.enter(() -> attempt(() -> list.add(new Object())));
            tiny.enter(() -> attempt(() -> System.out.println(new long[200].length)));
            ImmortalMemory.instance().enter(() -> cache = new byte[1000]);
            System.out.println("done");
        }).start();
    }

    static void attempt(Runnable action) {
        try {
            action.run();
        } catch (IllegalAssignmentError | OutOfMemoryError e) {
            // `check` reports what a program hides.
        }
    }
}
