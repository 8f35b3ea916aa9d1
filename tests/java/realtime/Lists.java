import java.util.ArrayList;
import java.util.List;
import javax.realtime.LTMemory;
import javax.realtime.RealtimeThread;

/** Stores into scoped objects: half of its own stores are of null, and the library makes others for it. */
public class Lists {
    Object value;
    Object next;

    static void fill(Lists[] cells) {
        for (int i = 1; i < cells.length; i++) {
            cells[i].value = cells[i - 1];
            cells[i].next = null;
        }
    }

    static void visit() {
        Lists[] cells = new Lists[100];
        List<Lists> list = new ArrayList<>(cells.length);
        for (int i = 0; i < cells.length; i++) {
            cells[i] = new Lists();
            list.add(cells[i]);
        }
        for (int i = 0; i < 500; i++) {
            fill(cells);
        }
    }

    public static void main(String[] args) throws Exception {
        LTMemory scope = new LTMemory(64 << 10);
        RealtimeThread thread = new RealtimeThread(null, null, null, scope, null, Lists::visit);
        thread.start();
        thread.join();
        System.out.println("done");
        // A run without input ends otherwise than one with it.
        System.exit(args.length > 0 && System.in.read() < 0 ? 3 : 0);
    }
}
