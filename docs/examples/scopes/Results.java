import javax.realtime.HeapMemory;
import javax.realtime.IllegalAssignmentError;
import javax.realtime.LTMemory;
import javax.realtime.RealtimeThread;

/** Gets a result out of a scope: the wrong way, and then by copying. */
public class Results extends RealtimeThread {
    String result;

    @Override
    public void run() {
        new LTMemory(4096).enter(() -> {
            StringBuilder text = new StringBuilder("answer ").append(42);
            try {
                result = text.toString();           // the string is in the scope
            } catch (IllegalAssignmentError e) {
                System.out.println("refused, and result is still " + result);
            }
            HeapMemory.instance().executeInArea(() -> result = text.toString());
        });
        System.out.println(result);
    }

    public static void main(String[] args) {
        new Results().start();
    }
}
