import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntSupplier;

/** Printing, lambdas, class loading and collections, used for the first time inside a scope and again afterwards. */
public class LibraryInScopes extends Areas {
    enum Colour { RED, GREEN }

    record Point(int x, int y) {
    }

    static final class Late {
        static final int[] TABLE = {1, 2, 3};

        static int second() {
            return TABLE[1];
        }
    }

    public static void main(String[] args) {
        Check.realtime(() -> {
            for (int round = 1; round <= 2; round++) {
                int number = round;
                A.enter(() -> {
                    linkingIsFree();
                    use(number);
                });
                scribble(A);
                System.gc();
            }
        });
        use(3);
        Check.done();
    }

    static void linkingIsFree() {
        IntSupplier capturesNothing = () -> Late.second();
        Check.equal("loaded and initialised", 2, capturesNothing.getAsInt());
        Check.in("a literal", IMMORTAL, "first seen in a scope");
        Check.equal("none of it is in the scope", 0, A.memoryConsumed());
        Check.in("a lambda that captures nothing", IMMORTAL, capturesNothing);
        Check.in("what an initialiser makes", IMMORTAL, Late.TABLE);
        int[] captured = {5};
        IntSupplier captures = () -> captured[0];
        Check.in("a lambda that captures", A, captures);
        String built = "number " + captures.getAsInt();
        Check.in("a concatenation", A, built);
        Check.in("an interned copy", IMMORTAL, built.intern());
        Check.that("which is equal", built.intern().equals(built));
    }

    static void use(int round) {
        List<Integer> list = new ArrayList<>();
        Map<String, Point> map = new HashMap<>();
        for (int i = 0; i < 3; i++) {
            list.add(1000 * round - i);
            map.put("p" + i, new Point(round, i));
        }
        list.sort((a, b) -> a - b);
        System.out.print(round);
        System.out.println(": " + list + " " + map.get("p2") + " " + Colour.valueOf("GREEN") + " " + round / 4.0 + " "
                + new IllegalStateException("caught") + " " + Point.class.getSimpleName());
    }
}
