import javax.realtime.RealtimeThread;

/** What acts as immortal without being asked to: classes, literals, properties and the work of initialisers. */
public class Immortals extends Areas {
    static final Object[] ROOT = new Object[1];

    static final class FromMain {
        static final Object MADE = new Object();
    }

    static final class FromScope {
        static final int DEPTH = RealtimeThread.getMemoryAreaStackDepth();
        static final Object MADE = new Object();
    }

    static final class FromNoHeap {
        static final String MADE = "made ".repeat(2);
    }

    public static void main(String[] args) {
        Check.in("a plain thread's initialiser", IMMORTAL, FromMain.MADE);
        Check.realtime(() -> A.enter(() -> B.enter(() -> {
            Check.equal("an initialiser has a stack of one entry", 1, FromScope.DEPTH);
            Check.in("and makes immortal objects", IMMORTAL, FromScope.MADE);
        })));
        Check.in("a property of the start", IMMORTAL, System.getProperty("java.version"));
        Check.finish(Check.noHeap(A, () -> {
            Check.in("a no-heap thread reads a literal", IMMORTAL, "first seen without the heap");
            Check.in("a class", IMMORTAL, FromMain.class);
            Check.in("a static", IMMORTAL, FromMain.MADE);
            Check.equal("runs an initialiser", 10, FromNoHeap.MADE.length());
            Check.in("and reads a property", IMMORTAL, System.getProperty("java.home"));
        }));

        ROOT[0] = new int[] {42};
        Object[] permanent = (Object[]) IMMORTAL.newArray(Object.class, 1);
        permanent[0] = new int[] {43};
        System.gc();
        for (int i = 0; i < 100; i++) {
            new int[] {-1}.clone();
        }
        Check.equal("an immortal object keeps a heap object alive", 43, ((int[]) permanent[0])[0]);
        Check.equal("as does what an initialiser made", 42, ((int[]) ROOT[0])[0]);
        Check.done();
    }
}
