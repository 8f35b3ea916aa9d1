import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/** Lambdas and method references. */
public class Functions {
    public static void main(String[] args) {
        String captured = "n" + args.length;
        Function<Integer, String> label = number -> captured + number;
        BiFunction<Integer, Integer, Integer> sum = Integer::sum;
        Supplier<List<String>> maker = ArrayList::new;
        IntFunction<int[]> arrays = int[]::new;
        Supplier<String> bound = captured::toUpperCase;
        Supplier<String> serializable = (Supplier<String> & Serializable) () -> captured;
        Show.values("results", sum.andThen(label).apply(1000, 2000), maker.get(), arrays.apply(2), bound.get(),
                serializable.get(), Function.identity().apply(captured));
    }
}
