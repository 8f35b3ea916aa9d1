import java.util.function.LongSupplier;
import javax.realtime.LTMemory;
import javax.realtime.RealtimeThread;

/** Drives generated methods on the heap, until they are compiled for that, and then some of the time in a scope. */
public class ThingsInScopes {
    static final LTMemory SCOPE = new LTMemory(4 << 20);
    static int calls;
    static long result;

    public static void main(String[] args) throws Exception {
        Things.caller = ThingsInScopes::call;
        RealtimeThread thread = new RealtimeThread() {
            @Override public void run() {
                try {
                    Things.main(args);
                } catch (Exception e) {
                    e.printStackTrace();
                    System.exit(1);
                }
            }
        };
        thread.start();
        thread.join();
    }

    static long call(LongSupplier method) {
        int call = calls++ % Things.calls;
        if (call < Things.calls / 2 || call % 3 != 0) return method.getAsLong();
        SCOPE.enter(() -> result = method.getAsLong() + SCOPE.memoryConsumed());
        return result;
    }
}
