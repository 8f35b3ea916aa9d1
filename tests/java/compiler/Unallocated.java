/** Runs out of memory just when a locked object that compiled code has left out is needed after all. */
public class Unallocated {
    static Object[] hoard;

    static Unallocated lock(boolean escapes) {
        Unallocated made = new Unallocated();
        synchronized (made) {
            if (escapes) return made;
        }
        return null;
    }

    static void fillHeap() {
        for (int size = 1 << 20; size > 0; size /= 2) {
            try {
                while (true) {
                    Object[] more = new Object[size];
                    more[0] = hoard;
                    hoard = more;
                }
            } catch (OutOfMemoryError full) {
                continue;
            }
        }
    }

    public static void main(String[] args) {
        for (int i = 0; i < 50_000; i++) lock(false);
        fillHeap();
        try {
            lock(true);
        } catch (OutOfMemoryError full) {
            hoard = null;
            System.out.println("out of memory");
        }
    }
}
