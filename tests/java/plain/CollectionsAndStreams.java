import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The collections under seeded churn, which also moves references about while the collector runs; and streams. */
public class CollectionsAndStreams {
    /** Collides, so that hash buckets become trees. */
    record Key(int value) implements Comparable<Key> {
        @Override
        public int hashCode() {
            return value % 7;
        }

        @Override
        public int compareTo(Key other) {
            return Integer.compare(value, other.value);
        }
    }

    public static void main(String[] args) {
        Random random = new Random(1);
        for (Map<Key, String> map : List.<Map<Key, String>>of(new HashMap<>(), new TreeMap<>(),
                new LinkedHashMap<>(4, 0.75f, true))) {
            for (int i = 0; i < 400; i++) {
                map.merge(new Key(random.nextInt(150)), Integer.toString(i), String::concat);
                map.remove(new Key(random.nextInt(150)));
            }
            Show.values("map", map.size(), map.hashCode(), new TreeMap<>(map).firstEntry());
        }
        List<Integer> numbers = new ArrayList<>(IntStream.range(0, 600).boxed().toList());
        Collections.shuffle(numbers, random);
        PriorityQueue<Integer> queue = new PriorityQueue<>(numbers);
        ArrayDeque<Integer> deque = new ArrayDeque<>();
        while (!queue.isEmpty()) {
            deque.addFirst(queue.poll());
            deque.addLast(deque.pollFirst());
        }
        LinkedList<Integer> linked = new LinkedList<>(deque);
        linked.removeIf(n -> n % 3 == 0);
        numbers.subList(50, 550).clear();
        numbers.sort(Comparator.<Integer>comparingInt(n -> n % 10).thenComparing(Comparator.reverseOrder()));
        Show.values("lists", linked.hashCode(), numbers.subList(0, 8), new TreeSet<>(numbers).headSet(90));
        Show.thrown("changed while iterated", () -> numbers.forEach(numbers::remove));
        Show.thrown("immutable", () -> List.of(1).add(2));

        Map<Object, Integer> identities = new IdentityHashMap<>();
        Object[] keys = Stream.generate(Object::new).limit(500).toArray();
        Stream.of(keys).forEach(key -> identities.put(key, identities.size()));
        System.gc();
        Show.values("identity hashes last", Stream.of(keys).mapToInt(identities::get).sum());

        BitSet bits = new BitSet();
        random.ints(40, 0, 500).forEach(bits::set);
        Show.values("bits", bits, new TreeSet<>(Set.of("b", "c", "a")), new TreeMap<>(Map.of(2, "b", 1, "a")));
        List<String> words = List.of("reef", "lagoon", "tide", "coral", "sand", "reef", "channel");
        Show.values("streams",
                words.stream().collect(Collectors.groupingBy(String::length, TreeMap::new, Collectors.joining("+"))),
                words.stream().flatMap(word -> word.chars().boxed()).distinct().sorted().skip(2).limit(4).toList(),
                words.stream().mapToDouble(String::length).average(),
                Stream.iterate(1L, n -> n * 3).takeWhile(n -> n < 500).reduce(Long::sum),
                IntStream.range(0, 5000).parallel().filter(n -> n % 7 == 0).mapToLong(n -> n).sum());
    }
}
