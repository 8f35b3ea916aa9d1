import javax.realtime.IllegalAssignmentError;
import javax.realtime.ImmortalMemory;
import javax.realtime.LTMemory;
import javax.realtime.MemoryParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.VTMemory;

/**
 * Four objects: A on the heap, B in a scope, C in a scope inside that, and D in the immortal area. Tries all sixteen
 * stores among them, and prints each verdict with whether the field then held the new value or the old one.
 */
public class Figure1 {
    public static final class Node {
        Object f = "initial";

        public Node() {
        }
    }

    static final String NAMES = "ABCD";
    static final String[] VERDICTS = new String[16];
    static final String[] EFFECTS = new String[16];
    static Node a;

    public static void main(String[] args) {
        Check.finish(new Thread(() -> a = new Node()));
        LTMemory inner = new LTMemory(1024);
        MemoryParameters limits = new MemoryParameters(3 * 1024, 1024, 1024);
        Check.finish(new RealtimeThread(null, null, limits, new VTMemory(2 * 1024, 4 * 1024), null, Check.logic(() -> {
            Node b = new Node();
            inner.enter(Check.logic(() -> {
                Node c = new Node();
                Node d = (Node) ImmortalMemory.instance().newInstance(Node.class);
                storeAll(a, b, c, d);
            }));
        })));
        for (int i = 0; i < 16; i++) {
            System.out.println(NAMES.charAt(i / 4) + ".f=" + NAMES.charAt(i % 4) + " " + VERDICTS[i] + EFFECTS[i]);
        }
    }

    static void storeAll(Node... nodes) {
        for (int i = 0; i < 16; i++) {
            Node target = nodes[i / 4];
            Node value = nodes[i % 4];
            Object before = target.f;
            try {
                target.f = value;
                VERDICTS[i] = "allowed";
            } catch (IllegalAssignmentError e) {
                VERDICTS[i] = "refused";
            }
            EFFECTS[i] = target.f == before ? ", unchanged" : target.f == value ? ", stored" : ", damaged";
        }
    }
}
