import java.lang.ref.Reference;
import java.lang.ref.SoftReference;
import java.lang.reflect.InvocationTargetException;

/** Running out of heap and of stack, again and again, and carrying on. Needs a small heap. */
public class Exhaustion {
    static final Object LOCK = new Object();
    static int entered;
    static int left;

    static final class Link {
        final Link next;
        final long[] load;

        Link(Link next, int length) {
            this.next = next;
            load = new long[length];
        }
    }

    public static void main(String[] args) throws InterruptedException {
        Reference<byte[]> cache = new SoftReference<>(new byte[100_000]);
        for (int length : new int[] {100_000, 2000, 2000}) {
            Show.values("heap", length, fill(length), new byte[2_000_000].length);
        }
        Show.values("soft references go first", cache.get() == null);
        Show.thrown("too long", () -> Show.values("made", new long[Integer.MAX_VALUE].length));
        Show.thrown("too large", () -> Show.values("made", new int[1000][100_000].length));

        for (int round = 0; round < 2; round++) {
            Show.thrown("stack", () -> recurse(1, 2));
            Show.values("unwound", entered > 1000, entered == left, Thread.holdsLock(LOCK));
        }
        Show.thrown("through reflection", Exhaustion::reflect);
        Thread thread = new Thread(null, () -> Show.thrown("a small stack", () -> recurse(1, 2)), "small", 1 << 18);
        thread.start();
        thread.join();
    }

    static String fill(int length) {
        Link list = null;
        try {
            while (true) {
                list = new Link(list, length);
            }
        } catch (OutOfMemoryError e) {
            list = null;
            return e.getClass().getName();
        }
    }

    static long recurse(long a, double b) {
        entered++;
        try {
            synchronized (LOCK) {
                return recurse(a + 1, b) + 1;
            }
        } finally {
            left++;
        }
    }

    static void reflect() throws Throwable {
        try {
            Exhaustion.class.getDeclaredMethod("reflect").invoke(null);
        } catch (InvocationTargetException e) {
            throw e.getCause();
        }
    }
}
