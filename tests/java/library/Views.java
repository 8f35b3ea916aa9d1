import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Hashtable;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;

/** Collections in the scope, and the views of maps that outlive it. */
public class Views {
    static final Map<String, Integer> ONE = Map.of("a", 1);
    static final List<NavigableMap<String, Integer>> SORTED = List.of(new TreeMap<>(ONE),
            new TreeMap<>(ONE).headMap("z", true), new TreeMap<>(ONE).descendingMap(), new ConcurrentSkipListMap<>(ONE),
            new ConcurrentSkipListMap<>(ONE).headMap("z"), Collections.unmodifiableNavigableMap(new TreeMap<>(ONE)));
    static final List<Map<?, ?>> MAPS = List.of(ONE, Map.of(), new HashMap<>(ONE), new LinkedHashMap<>(ONE),
            new IdentityHashMap<>(ONE), new WeakHashMap<>(ONE), new Hashtable<>(ONE), new ConcurrentHashMap<>(ONE),
            new EnumMap<>(Map.of(TimeUnit.DAYS, 1)), Collections.singletonMap("a", 1),
            Collections.unmodifiableMap(new HashMap<>(ONE)), Collections.synchronizedMap(new HashMap<>(ONE)),
            Collections.checkedMap(new HashMap<>(ONE), String.class, Integer.class));

    public static void main(String[] args) {
        for (Map<?, ?> map : MAPS) {
            Show.values("map", map, map.keySet(), map.values(), map.entrySet());
        }
        for (NavigableMap<String, Integer> map : SORTED) {
            Show.values("sorted", map.keySet(), map.values(), map.entrySet(), map.descendingMap(),
                    map.descendingKeySet(), map.navigableKeySet(), map.tailMap("a"));
        }
        List<Integer> list = new ArrayList<>(List.of(3000, 1000, 2000));
        Collections.shuffle(list);
        Collections.sort(list);
        Show.values("made here", list.subList(1, 3), new TreeSet<>(list).descendingSet(), new ArrayDeque<>(list),
                new PriorityQueue<>(list).peek(), new ConcurrentHashMap<>(Map.of(list, list)).values());
    }
}
