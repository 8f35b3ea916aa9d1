import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sequential streams and their collectors. */
public class Streams {
    static final List<String> WORDS = List.of("scope", "heap", "block", "area", "heap");

    public static void main(String[] args) {
        Show.values("sorted", WORDS.stream().distinct().sorted(Comparator.comparing(String::length)).toList());
        Show.values("grouped",
                WORDS.stream().collect(Collectors.groupingBy(String::length, TreeMap::new, Collectors.joining("+"))));
        Show.values("parts", WORDS.stream().collect(Collectors.partitioningBy(word -> word.contains("e"))));
        Show.values("numbers", IntStream.range(0, 500).mapToDouble(i -> i / 2.0).summaryStatistics());
        Show.values("flat", WORDS.stream().flatMapToInt(String::chars).boxed().collect(Collectors.toSet()).size());
        Show.values("endless", Stream.iterate(1L, n -> n * 3).skip(5).takeWhile(n -> n < 9999).reduce(Long::sum));
        Show.values("random", new Random(1).ints(3, 0, 10).toArray(), "a\nb".lines().count());
    }
}
