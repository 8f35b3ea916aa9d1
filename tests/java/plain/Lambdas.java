import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.RandomAccess;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/** Captures, each kind of method reference, the conversions that linking adds, bridges and marker interfaces. */
public class Lambdas {
    interface Source<T> {
        T get();
    }

    interface TextSource {
        String get();
    }

    interface Bridged extends Source<String>, TextSource {
    }

    interface Greeter {
        String name();

        default Supplier<String> greeting() {
            return () -> "hello " + name();
        }
    }

    static class Base {
        String describe() {
            return "base";
        }
    }

    static class Derived extends Base {
        private int count;

        class Inner {
            final int seen = count;
        }

        @Override
        String describe() {
            Supplier<String> inherited = super::describe;
            Supplier<Inner> inner = Inner::new;
            LongSupplier next = this::next;
            return inherited.get() + next.getAsLong() + next.getAsLong() + inner.get().seen;
        }

        private int next() {
            return ++count;
        }
    }

    static double half(long value) {
        return value / 2.0;
    }

    static Supplier<String> constant() {
        return () -> "constant";
    }

    static Supplier<String> capture(boolean z, byte b, char c, short s, int i, long j, float f, double d, Object o) {
        return () -> "" + z + b + c + s + i + j + f + d + o;
    }

    @SuppressWarnings("unchecked")
    public static void main(String[] args) {
        Show.values("captures", capture(true, (byte) -1, 'c', (short) -2, 3, 1L << 40, 5f, 6d, "seven").get());
        Function<Integer, Function<Integer, Supplier<Integer>>> curried = a -> b -> () -> a * 10 + b;
        Show.values("nested", curried.apply(4).apply(2).get(), new Derived().describe());
        Show.values("one instance without captures", constant() == constant());

        Function<String, Integer> unbound = String::length;
        Function<CharSequence, Integer> throughInterface = CharSequence::length;
        BiFunction<String, Integer, Character> unboxing = String::charAt;
        Supplier<String> bound = "reef"::toUpperCase;
        Function<String, StringBuilder> constructor = StringBuilder::new;
        IntFunction<long[][]> array = long[][]::new;
        Function<int[], int[]> cloner = int[]::clone;
        BiFunction<String, String, List<String>> varargs = Arrays::asList;
        Show.values("references", unbound.andThen(n -> n + 1).apply("abc"), throughInterface.apply("ab"),
                unboxing.apply("xyz", 1), bound.get(), constructor.apply("new"), array.apply(2),
                cloner.apply(new int[] {1}), varargs.apply("a", "b"));

        IntToDoubleFunction widening = Lambdas::half;
        Function<Integer, Object> unboxedAndWidened = Lambdas::half;
        ToLongFunction<String> unboxedResult = Integer::valueOf;
        DoubleSupplier genericResult = List.of(1.5f).iterator()::next;
        List<String> list = new ArrayList<>();
        Consumer<String> dropsResult = list::add;
        Consumer<Long> dropsWideResult = Lambdas::half;
        dropsResult.accept("added");
        dropsWideResult.accept(1L);
        Show.values("conversions", widening.applyAsDouble(3), unboxedAndWidened.apply(5),
                unboxedResult.applyAsLong("-7"), genericResult.getAsDouble(), list);
        Show.thrown("a wrong argument", () -> ((Function<Object, ?>) (Object) unbound).apply(1));
        Show.thrown("a null receiver", () -> unbound.apply(null));
        Show.thrown("a null to unbox", () -> unboxing.apply("a", null));

        Bridged bridged = () -> "bridged";
        Source<String> source = bridged;
        TextSource text = bridged;
        Greeter greeter = () -> "you";
        Object marked = (Runnable & RandomAccess & Serializable) () -> { };
        Show.values("interfaces", source.get(), text.get(), greeter.greeting().get(), marked instanceof RandomAccess,
                marked instanceof Serializable, bridged instanceof Serializable);
        Class<?> type = bound.getClass();
        Show.values("its class", type.isSynthetic(), type.isHidden(), type.getNestHost(), type.getInterfaces(),
                type.getName().startsWith("Lambdas$$Lambda"), type.getClassLoader() == Lambdas.class.getClassLoader());
        Supplier<Throwable> traced = () -> new Throwable();
        Show.values("its frame is hidden", (Object) traced.get().getStackTrace());
    }
}
