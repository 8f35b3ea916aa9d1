package atoll.internal;

import atoll.spaces.CommonMemory;
import javax.realtime.LTMemory;
import javax.realtime.RealtimeThread;

/**
 * The workload of {@code atoll compare --sweep}. Like the memory-spaces paper's benchmark, it keeps a tree and a large
 * array while it builds other trees. Its arguments are s, the share of scoped values; v, the share of stores across
 * spaces; and n, the depth of scopes.
 */
final class Sweep extends RealtimeThread {
    private static final int STORES = 100_000;
    /** Of the stores that are neither scoped nor across spaces, one in so many clears a field. */
    private static final int STORES_PER_NULL = 10;
    private static final int SCOPE_BYTES = 4096;
    private static final int NODE_BYTES = 32;

    private static final class Node {
        Node left;
        Node right;
    }

    private static final Node COMMON = CommonMemory.instance().allocate(Node::new);

    private final int crossSpace;
    private final int scoped;
    private final int depth;
    private final int[] array = new int[100_000];
    private Node tree;

    private Sweep(double s, double v, int n) {
        crossSpace = (int) (v * STORES);
        scoped = (int) (s * (STORES - crossSpace));
        depth = n;
    }

    public static void main(String[] args) {
        new Sweep(Double.parseDouble(args[0]), Double.parseDouble(args[1]), Integer.parseInt(args[2])).start();
    }

    @Override
    public void run() {
        int rest = STORES - crossSpace - scoped;
        tree = grow(rest - rest / STORES_PER_NULL);
        for (int i = 0; i < crossSpace; i++) {
            new Node().left = COMMON;
        }
        descend(null, 1);
        for (int i = 0; i < rest / STORES_PER_NULL; i++) {
            tree.left = null;
            array[i % array.length]++;
        }
    }

    /** Builds a balanced tree with exactly this many reference stores. */
    private static Node grow(int stores) {
        Node root = new Node();
        if (stores > 0) {
            root.left = grow((stores - 1) / 2);
        }
        if (stores > 1) {
            root.right = grow(stores - 2 - (stores - 1) / 2);
        }
        return root;
    }

    /**
     * Enters nested scopes down to the full depth, and makes the scoped stores in the innermost. Each scope holds an
     * anchor node, whose {@code left} is the anchor of the enclosing scope.
     */
    private void descend(Node outer, int level) {
        new LTMemory(SCOPE_BYTES + (level == depth ? (long) scoped * NODE_BYTES : 0)).enter(() -> {
            Node anchor = new Node();
            anchor.left = outer;
            if (level < depth) {
                descend(anchor, level + 1);
                return;
            }
            // The values come from each level in turn.
            Node value = anchor;
            for (int i = 0; i < scoped; i++) {
                new Node().left = value;
                value = value.left == null ? anchor : value.left;
            }
        });
    }
}
