import java.lang.reflect.RecordComponent;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;

/** Records and their generated methods, enums with bodies, sealed types and type patterns. */
public class RecordsAndEnums {
    sealed interface Shape permits Circle, Box, Blob {
    }

    record Circle(double radius) implements Shape {
        Circle {
            if (radius < 0) {
                throw new IllegalArgumentException("radius " + radius);
            }
        }
    }

    record Box<T>(int width, long height, T label) implements Shape {
    }

    static non-sealed class Blob implements Shape {
    }

    record Empty() {
    }

    record Primitives(boolean z, byte b, char c, short s, float f) {
    }

    enum Operation {
        PLUS {
            @Override
            int apply(int a, int b) {
                return a + b;
            }
        },
        TIMES {
            @Override
            int apply(int a, int b) {
                return a * b;
            }
        };

        abstract int apply(int a, int b);
    }

    public static void main(String[] args) throws ReflectiveOperationException {
        Box<List<Circle>> box = new Box<>(1, 1L << 33, List.of(new Circle(2)));
        Primitives primitives = new Primitives(true, (byte) -1, 'c', (short) 2, 0.5f);
        Show.values("text", box, new Empty(), primitives, new Box<>(0, 0, null));
        Show.values("hashes", box.hashCode(), new Empty().hashCode(), primitives.hashCode());
        Show.values("equality", box.equals(new Box<>(1, 1L << 33, List.of(new Circle(2)))), box.equals(null),
                new Circle(Double.NaN).equals(new Circle(Double.NaN)), new Circle(0.0).equals(new Circle(-0.0)));
        Show.message("a compact constructor", () -> new Circle(-1));
        for (RecordComponent part : Box.class.getRecordComponents()) {
            Show.values("component", part.getName(), part.getGenericType(), part.getAccessor().invoke(box));
        }
        Show.values("sealed", Shape.class.isSealed(), Shape.class.getPermittedSubclasses(), Blob.class.isSealed(),
                Circle.class.isRecord(), Blob.class.isRecord(), Blob.class.getRecordComponents());
        for (Shape shape : List.of(new Circle(1), box, new Blob())) {
            Show.values("pattern", shape instanceof Circle circle && circle.radius() > 0 ? circle.radius()
                    : shape instanceof Box<?> other ? other.label() : "other");
        }
        Map<Operation, Integer> results = new EnumMap<>(Operation.class);
        for (Operation operation : EnumSet.allOf(Operation.class)) {
            results.put(operation, operation.apply(6, 7));
        }
        Operation times = Operation.valueOf("TIMES");
        Show.values("enums", results, times.ordinal(), times.getClass(), times.getDeclaringClass(),
                times.getClass().isEnum(), times.compareTo(Operation.PLUS), Operation.values() == Operation.values());
        Show.message("no such constant", () -> Operation.valueOf("MINUS"));
    }
}
