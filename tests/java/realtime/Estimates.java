import java.lang.reflect.Array;
import javax.realtime.LTMemory;
import javax.realtime.ScopedMemory;
import javax.realtime.SizeEstimator;
import javax.realtime.VTMemory;

/** A SizeEstimator's estimate is exactly what the objects take. */
public class Estimates extends Areas {
    static final Class<?>[] ELEMENTS = {
        boolean.class, byte.class, char.class, short.class, int.class, float.class, long.class, double.class,
    };

    static class Small {
        int number;
    }

    static class Wide extends Small {
        long a, b, c, d, e, f, g, h, i;
        Object reference;
    }

    static final class Deep {
        final int[] part = new int[1000];
    }

    public static void main(String[] args) {
        Check.realtime(Estimates::objects);
        Check.realtime(Estimates::arrays);
        SizeEstimator size = new SizeEstimator();
        Check.raises("a negative length", IllegalArgumentException.class, () -> size.reserveArray(-1));
        Check.raises("a negative count", IllegalArgumentException.class, () -> size.reserve(Small.class, -1));
        Check.raises("not primitive", IllegalArgumentException.class, () -> size.reserveArray(1, String.class));
        Check.raises("void", IllegalArgumentException.class, () -> size.reserveArray(1, void.class));
        Check.raises("no class", IllegalArgumentException.class, () -> size.reserve((Class<?>) null, 1));
        Check.raises("no estimator", IllegalArgumentException.class, () -> new LTMemory(null));
        Check.equal("refusals add nothing", 0, size.getEstimate());
        size.reserve(Deep.class, 1);
        Check.that("shallow", size.getEstimate() < 1000);
        size.reserve(size, Integer.MAX_VALUE);
        size.reserve(size, Integer.MAX_VALUE);
        Check.equal("no overflow", Long.MAX_VALUE, size.getEstimate());
        Check.done();
    }

    static void exact(SizeEstimator size, Runnable allocate) {
        ScopedMemory scope = new LTMemory(size);
        scope.enter(() -> {
            allocate.run();
            Check.equal("the estimate is what is consumed", size.getEstimate(), scope.memoryConsumed());
            Check.raises("and there is no more room", OutOfMemoryError.class, Object::new);
        });
    }

    static void objects() {
        SizeEstimator pair = new SizeEstimator();
        pair.reserve(Small.class, 1);
        pair.reserve(Wide.class, 1);
        SizeEstimator all = new SizeEstimator();
        all.reserve(pair, 9);
        all.reserve(pair);
        exact(all, () -> {
            for (int i = 0; i < 10; i++) {
                synchronized (new Wide()) {
                    new Small();
                }
            }
        });
        ScopedMemory growing = new VTMemory(pair, all);
        Check.equal("the initial estimate", pair.getEstimate(), growing.size());
        Check.equal("the maximum estimate", all.getEstimate(), growing.getMaximumSize());
    }

    static void arrays() {
        for (int length : new int[] {0, 1, 4, 5, 17, 1000}) {
            SizeEstimator references = new SizeEstimator();
            references.reserveArray(length);
            exact(references, () -> Array.newInstance(String.class, length));
            for (Class<?> element : ELEMENTS) {
                SizeEstimator size = new SizeEstimator();
                size.reserveArray(length, element);
                exact(size, () -> Array.newInstance(element, length));
            }
        }
    }
}
