import atoll.spaces.CommonMemory;
import atoll.spaces.SpaceViolationError;
import java.util.ArrayList;
import java.util.List;
import javax.realtime.IllegalAssignmentError;
import javax.realtime.LTMemory;
import javax.realtime.RealtimeThread;

/** An echo effect with three bugs. Each ends in an error in this application, and the others never notice. */
public class Plugin extends RealtimeThread {
    final Object[] audio;
    short[] lastEcho;

    Plugin(Object[] audio) {
        this.audio = audio;
    }

    public static void main(String[] args) throws InterruptedException {
        new Plugin((Object[]) CommonMemory.instance().await("audio")).start();
    }

    @Override
    public void run() {
        try {
            keepScopedBuffer();
        } catch (IllegalAssignmentError e) {
            System.out.println("IllegalAssignmentError: cannot keep a scoped buffer in a heap object");
        }
        try {
            replaceRing();
        } catch (SpaceViolationError e) {
            System.out.println("SpaceViolationError: cannot put a buffer of its own into the common space");
        }
        try {
            recordForEver();
        } catch (OutOfMemoryError e) {
            System.out.println("OutOfMemoryError: used up its own heap, and no other");
        }
    }

    /** The buffer would be gone once the scope is left, and the field would dangle. */
    void keepScopedBuffer() {
        new LTMemory(1024).enter(() -> lastEcho = new short[200]);
    }

    /** The filter and the player could then reach into this application's heap. */
    void replaceRing() {
        audio[0] = new short[800];
    }

    void recordForEver() {
        List<short[]> recording = new ArrayList<>();
        while (true) {
            recording.add(((short[]) audio[0]).clone());
        }
    }
}
