import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Every method here, the bodies of lambdas included, throws when it is called with nulls and zeros. */
public class T extends Node {
    interface Action {
        void run() throws Throwable;
    }

    interface With<A> {
        void run(A first, int second) throws Throwable;
    }

    static final Action[] INSTRUCTIONS = {
        () -> sink = none.number,
        () -> sink = none.wide,
        () -> none.number = 1,
        () -> none.wide = 1,
        () -> none.next = root,
        () -> none.wide++,
        () -> sink = none.number += 2,
        () -> sink = none.gr\u00f6\u00dfe,
        () -> sink = ((int[]) nothing).length,
        () -> sink = ((boolean[]) nothing)[0],
        () -> sink = ((byte[]) nothing)[0],
        () -> sink = ((char[]) nothing)[0],
        () -> sink = ((short[]) nothing)[0],
        () -> sink = ((int[]) nothing)[0],
        () -> sink = ((long[]) nothing)[0],
        () -> sink = ((float[]) nothing)[0],
        () -> sink = ((double[]) nothing)[0],
        () -> sink = ((Object[]) nothing)[0],
        () -> ((boolean[]) nothing)[0] = true,
        () -> ((byte[]) nothing)[0] = 1,
        () -> ((char[]) nothing)[0] = 1,
        () -> ((short[]) nothing)[0] = 1,
        () -> ((int[]) nothing)[0] = 1,
        () -> sink = ((long[]) nothing)[0] = 1,
        () -> ((float[]) nothing)[0] = 1,
        () -> ((double[]) nothing)[0] = 1,
        () -> ((Object[]) nothing)[0] = "",
        () -> ((long[]) nothing)[0] <<= 1,
        () -> zero = (Integer) nothing,
        () -> {
            throw null;
        },
        () -> {
            synchronized (nothing) {
                zero = 0;
            }
        },
    };

    static final Action[] NAMES = {
        () -> nothing.toString(),
        () -> ((String) nothing).length(),
        () -> ((StringBuilder) nothing).append((StringBuffer) null),
        () -> ((Runnable) nothing).run(),
        () -> ((Map<?, ?>) nothing).getOrDefault(1, null),
        () -> ((int[]) nothing).clone(),
        () -> ((String[][]) nothing).clone(),
        () -> none.primitives(true, (byte) 1, 'c', (short) 1, 1, 1, 1, 1),
        () -> none.references(null, null, null, null, null, null),
        () -> root.references(null, null, null, null, null, null).hashCode(),
        () -> System.getProperty("absent").length(),
        () -> Map.of().get("").hashCode(),
        () -> String.CASE_INSENSITIVE_ORDER.getClass().getSigners()[0].hashCode(),
    };

    static final Action[] PATHS = {
        () -> root.nil.number++,
        () -> root.next.next.next.nil.number++,
        () -> root.next.next.next.next.nil.number++,
        () -> root.next.next.next.next.next.next.nil.number++,
        () -> root.self().nil.number++,
        () -> new Node().nil.number++,
        () -> (new Node[1])[0].number++,
        () -> (new Node[1][1])[0][0].number++,
        () -> (new Node[1][1][1][1][1][1])[0][0][0][0][0][0].number++,
        () -> (zero == 0 ? none : root).number++,
        () -> (zero == 0 ? root : none).nil.number++,
        () -> (sink = none).hashCode(),
        () -> (root.nil = none).hashCode(),
        () -> holes[5].number++,
        () -> holes[100].number++,
        () -> holes[1000].number++,
        () -> holes[40_000].number++,
        () -> holes[zero].number++,
        () -> holes[zero + 1].number++,
        () -> holes[zero == 0 ? 1 : 2].number++,
        () -> holes["".length()].number++,
        () -> holes[root.zeros.length].number++,
        () -> holes[(new byte[1])[0]].number++,
        () -> holes[(int) root.wide].number++,
        () -> holes[root.next.next.next.next.next.number].number++,
        () -> holes[root.zeros[root.zeros[root.zeros[root.zeros[root.zeros[root.zeros[0]]]]]]].number++,
        () -> root.ring[root.next.number].next.next.next.nil.number++,
        () -> root.ring[root.next.number].next.next.nil.number++,
    };

    static final Action[] UNEXPLAINED = {
        () -> {
            throw new NullPointerException();
        },
        () -> System.arraycopy(nothing, 0, nothing, 0, 0),
    };

    final List<With<Node>> variables = List.of(
            (node, i) -> nil.number++,
            (node, i) -> next.ring[i].nil.number++,
            (node, i) -> node.number++,
            (node, i) -> node.next = this,
            (node, i) -> holes[i++].next = this,
            (node, i) -> holes[i = 1].next = this,
            (node, i) -> node.next = node = root,
            (node, i) -> super.self().nil.number++,
            (node, i) -> {
                Node local = node;
                local.number++;
            },
            (node, i) -> {
                node = none;
                node.number++;
            },
            (node, i) -> {
                for (; ; node = node.next) {
                    node.number++;
                }
            },
            (node, i) -> {
                try {
                    node = Objects.requireNonNull(node);
                } catch (NullPointerException e) {
                    node.number++;
                }
            },
            (node, i) -> {
                try {
                    throw new Exception();
                } catch (Exception e) {
                    e.getCause().getCause();
                }
            },
            (node, i) -> {
                for (Node element : node.ring) {
                    element.number++;
                }
            },
            (node, i) -> {
                for (int element : (int[]) nothing) {
                    i += element;
                }
            },
            (node, i) -> {
                switch ((String) nothing) {
                    case "a" -> i++;
                    default -> i--;
                }
            });

    void afterWideParameters(long a, double b, int c, Node node) {
        node.number++;
    }

    static void afterWideParametersWithoutReceiver(long a, Node node) {
        node.number++;
    }
}

class Node {
    static Object sink;
    static Object nothing;
    static Node none;
    static int zero;
    static Node root = new Node();
    static Node[] holes = new Node[50_000];

    int number;
    int gr\u00f6\u00dfe;
    long wide;
    int[] zeros = {0, 0};
    Node nil;
    Node next = this;
    Node[] ring = {this, this};

    Node self() {
        return this;
    }

    void primitives(boolean z, byte b, char c, short s, int i, long j, float f, double d) {
    }

    Object references(Object a, String[][] b, StringBuilder c, Integer d, Map.Entry<?, ?> e, long[] f) {
        return null;
    }
}
