import java.util.Random;
import javax.realtime.IllegalAssignmentError;
import javax.realtime.LTMemory;
import javax.realtime.MemoryArea;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;
import javax.realtime.ScopedCycleException;
import javax.realtime.ScopedMemory;

/**
 * Threads that share a few scopes, and enter, branch, store, meet at portals, join and leave at random. Each store's
 * verdict is compared with a model. The argument is the seed.
 */
public class RandomScopes extends Areas {
    static final int THREADS = 4;
    static final int STEPS = 1500;
    static final int DEEPEST = 8;
    static final ScopedMemory[] SCOPES = new ScopedMemory[5];
    static final RelativeTime MOMENT = new RelativeTime(0, 200_000);
    static final Node ROOT = new Node(0, 0);

    static int allowed;
    static int refused;
    static int cycles;

    final Random random;
    int steps;

    /** Scopes are bits. The heap and the immortal area have none. */
    static final class Node {
        final int scope;
        final int scopeAndAncestors;
        Node next;

        Node(int scope, int scopeAndAncestors) {
            this.scope = scope;
            this.scopeAndAncestors = scopeAndAncestors;
        }

        static Node here() {
            int scope = bit(RealtimeThread.getCurrentMemoryArea());
            int visible = 0;
            for (int i = 0; scope != 0 && i < RealtimeThread.getMemoryAreaStackDepth(); i++) {
                visible |= bit(RealtimeThread.getOuterMemoryArea(i));
            }
            return new Node(scope, visible);
        }

        boolean mayRefer(Node value) {
            return (value.scope & ~scopeAndAncestors) == 0;
        }
    }

    RandomScopes(long seed) {
        random = new Random(seed);
    }

    public static void main(String[] args) {
        for (int i = 0; i < SCOPES.length; i++) {
            SCOPES[i] = new LTMemory(2 << 20);
        }
        Thread[] threads = new Thread[THREADS];
        for (int i = 0; i < THREADS; i++) {
            RandomScopes walker = new RandomScopes(Long.parseLong(args[0]) * THREADS + i);
            threads[i] = Check.thread(null, () -> {
                while (walker.steps < STEPS) {
                    walker.walk(0, ROOT);
                }
            });
        }
        Check.realtime(() -> {
            for (Thread thread : threads) {
                thread.start();
            }
        });
        for (Thread thread : threads) {
            Check.join(thread);
        }
        for (ScopedMemory scope : SCOPES) {
            Check.equal("all have left", 0, scope.getReferenceCount() + scope.memoryConsumed());
        }
        Check.that("every outcome occurred", allowed > 0 && refused > 0 && cycles > 0);
        Check.done();
    }

    static int bit(MemoryArea area) {
        for (int i = 0; i < SCOPES.length; i++) {
            if (area == SCOPES[i]) {
                return 1 << i;
            }
        }
        return 0;
    }

    /** Acts in the current area for a while. The caller's node may be in a scope that is hidden now. */
    void walk(int depth, Node callers) {
        Node own = Node.here();
        Node other = callers;
        while (steps++ < STEPS && random.nextInt(7) > 0) {
            switch (random.nextInt(9)) {
                case 0 -> store(own, other);
                case 1 -> store(other, own);
                case 2 -> other = other.next == null ? callers : other.next;
                case 3 -> other = meet(own, other);
                case 4 -> Thread.yield();
                case 5 -> System.arraycopy(new long[] {-1, -1, -1}, 0, new long[3], 0, 3);
                default -> {
                    if (depth < DEEPEST) {
                        descend(depth + 1, own.mayRefer(other) && random.nextBoolean() ? other : own);
                    }
                }
            }
            Check.equal("a node is where it was made", other.scope, bit(MemoryArea.getMemoryArea(other)));
        }
    }

    void descend(int depth, Node passed) {
        Runnable logic = () -> walk(depth, passed);
        ScopedMemory scope = SCOPES[random.nextInt(SCOPES.length)];
        try {
            switch (random.nextInt(10)) {
                case 0 -> (random.nextBoolean() ? HEAP : IMMORTAL).enter(logic);
                case 1 -> (random.nextBoolean() ? HEAP : IMMORTAL).executeInArea(logic);
                case 2, 3 -> onStack().executeInArea(logic);
                case 4 -> scope.join(MOMENT);
                case 5 -> scope.joinAndEnter(logic, MOMENT);
                default -> scope.enter(logic);
            }
        } catch (ScopedCycleException e) {
            cycles++;
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    /** Leaves a node at the current scope's portal, or fetches one from a portal on the stack. */
    Node meet(Node own, Node other) {
        if (!(RealtimeThread.getCurrentMemoryArea() instanceof ScopedMemory current)) {
            return ROOT;
        }
        if (random.nextBoolean()) {
            current.setPortal(own);
        }
        return onStack() instanceof ScopedMemory scope && scope.getPortal() instanceof Node met ? met : other;
    }

    MemoryArea onStack() {
        return RealtimeThread.getOuterMemoryArea(random.nextInt(RealtimeThread.getMemoryAreaStackDepth()));
    }

    static void store(Node holder, Node value) {
        try {
            holder.next = value;
            allowed++;
            Check.that("the model allows what was stored", holder.mayRefer(value));
        } catch (IllegalAssignmentError e) {
            refused++;
            Check.that("the model forbids what was refused", !holder.mayRefer(value));
        }
    }
}
