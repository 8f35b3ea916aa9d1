import java.util.ArrayList;
import java.util.List;
import javax.realtime.LTMemory;
import javax.realtime.RealtimeThread;
import javax.realtime.ScopedMemory;
import javax.realtime.VTMemory;

/** Scopes are limited by their use, not by their maximum, and give back all that was made in them. */
public class Growth extends Areas {
    public static void main(String[] args) {
        Check.realtime(() -> {
            List<ScopedMemory> scopes = new ArrayList<>();
            while (scopes.size() < 500) {
                scopes.add(new VTMemory(1024, Integer.MAX_VALUE));
            }
            for (int round = 0; round < 2; round++) {
                nest(scopes, 0, null);
            }

            ScopedMemory exact = new VTMemory(64, 1 << 16);
            for (int length : new int[] {4, 4004, 900, 16380}) {
                exact.enter(() -> fill(exact, length));
            }

            ScopedMemory parent = new LTMemory(1 << 20);
            for (int round = 0; round < 3; round++) {
                // Together these take most of the backing store.
                parent.enter(() -> {
                    for (int i = 0; i < 200; i++) {
                        new LTMemory(200_000);
                    }
                });
            }
        });
        Check.done();
    }

    /** All are in use at once, and each grows while it holds heap objects and objects of the one before. */
    static void nest(List<ScopedMemory> scopes, int depth, Object[] outer) {
        if (depth == 150) {
            System.gc();
            return;
        }
        scopes.get(depth).enter(() -> {
            Object[] first = {outer, null};
            Object[] last = new Object[2000];
            Check.in("a grown scope's object", RealtimeThread.getCurrentMemoryArea(), last);
            first[1] = last;
            HEAP.executeInArea(() -> last[1999] = new int[] {depth});
            nest(scopes, depth + 1, first);
            Check.equal("its heap object lives", depth, ((int[]) last[1999])[0]);
        });
    }

    /** An array of ints has a header of 16 bytes, so these lengths take whole blocks. */
    static void fill(ScopedMemory scope, int length) {
        long bytes = 16 + 4L * length;
        long count = 0;
        try {
            while (new int[length].length == length) {
                count++;
            }
        } catch (OutOfMemoryError full) {
            Check.equal("it holds its maximum, however it has grown", scope.getMaximumSize() / bytes, count);
        }
    }
}
