import java.io.IOException;
import java.io.InputStream;
import javax.realtime.IllegalAssignmentError;
import javax.realtime.LTMemory;
import javax.realtime.RealtimeThread;

/** Two classes of one shape each make a refused store. Each is unloaded before the next is defined. */
public class Reloading extends RealtimeThread {
    public static Object kept;

    public static class First implements Runnable {
        @Override public void run() { kept = new int[1]; }
    }

    public static class Second implements Runnable {
        @Override public void run() { kept = new int[1]; }
    }

    static class Loader extends ClassLoader {
        Runnable make(String name) throws IOException, ReflectiveOperationException {
            try (InputStream in = getResourceAsStream("Reloading$" + name + ".class")) {
                byte[] bytes = in.readAllBytes();
                return (Runnable) defineClass(null, bytes, 0, bytes.length).getConstructor().newInstance();
            }
        }
    }

    public static void main(String[] args) {
        new Reloading().start();
    }

    @Override public void run() {
        for (String name : new String[] {"First", "First", "First", "Second"}) {
            runOnce(name);
            System.gc();
        }
    }

    static void runOnce(String name) {
        try {
            new LTMemory(4096).enter(new Loader().make(name));
        } catch (IllegalAssignmentError | IOException | ReflectiveOperationException refusal) {
            System.err.println(refusal);
        }
    }
}
