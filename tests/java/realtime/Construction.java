import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import javax.realtime.InaccessibleAreaException;
import javax.realtime.MemoryArea;

/** newInstance and newArray: where they allocate, what they refuse, and that the caller's scope pays nothing. */
public class Construction extends Areas {
    public static final class Open {
        final Object part = new Object();
        int value;

        public Open() {
        }

        public Open(int divisor) {
            value = 42 / divisor;
        }
    }

    public static final class Throwing {
        public Throwing() {
            throw new IllegalStateException();
        }
    }

    private static final class Nestmate {
    }

    public static void main(String[] args) throws NoSuchMethodException {
        Constructor<?> withInt = Open.class.getConstructor(int.class);
        Check.realtime(() -> A.enter(() -> B.enter(Check.logic(() -> {
            for (MemoryArea area : new MemoryArea[] {HEAP, IMMORTAL, A, B}) {
                allocateIn(area, withInt);
            }
            long before = B.memoryConsumed();
            A.newInstance(Open.class);
            HEAP.newArray(int.class, 3);
            Check.equal("nothing is taken from the current scope", before, B.memoryConsumed());
            refusals(withInt);
        }))));
        Check.done();
    }

    static void allocateIn(MemoryArea area, Constructor<?> withInt) throws ReflectiveOperationException {
        Open open = (Open) area.newInstance(Open.class);
        Check.in("the object", area, open);
        Check.in("what its constructor makes", area, open.part);
        Check.equal("with arguments", 6, ((Open) area.newInstance(withInt, new Object[] {7})).value);
        Check.in("a private class of the caller's nest", area, area.newInstance(Nestmate.class));
        String[][] array = (String[][]) area.newArray(String[].class, 3);
        Check.in("an array", area, array);
        Check.equal("its length", 3, array.length);
    }

    static void refusals(Constructor<?> withInt) {
        Check.raises("off the stack", InaccessibleAreaException.class, () -> C.newInstance(Open.class));
        Check.raises("off the stack", InaccessibleAreaException.class, () -> C.newArray(int.class, 1));
        Check.raises("private", IllegalAccessException.class, () -> A.newInstance(Math.class));
        Check.raises("abstract", InstantiationException.class, () -> A.newInstance(Number.class));
        Check.raises("no such constructor", InstantiationException.class, () -> A.newInstance(Integer.class));
        Check.raises("throws", InstantiationException.class, () -> A.newInstance(Throwing.class));
        Check.raises("throws", InvocationTargetException.class, () -> A.newInstance(withInt, new Object[] {0}));
        Check.raises("negative", IllegalArgumentException.class, () -> A.newArray(int.class, -1));
        Check.raises("void", IllegalArgumentException.class, () -> A.newArray(void.class, 1));
        Check.raises("null", IllegalArgumentException.class, () -> MemoryArea.getMemoryArea(null));
    }
}
