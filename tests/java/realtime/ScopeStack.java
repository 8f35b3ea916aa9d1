import javax.realtime.RealtimeThread;

/** What entering pushes, what a new thread inherits, and when a scope is emptied. */
public class ScopeStack extends Areas {
    public static void main(String[] args) {
        Check.realtime(ScopeStack::entering);
        Check.realtime(ScopeStack::emptying);
        Check.realtime(ScopeStack::inheriting);
        initialArea();
        outlivingTheCreator();
        Check.done();
    }

    static void entering() {
        stackIs("a new thread", HEAP);
        Check.same("above the top", null, RealtimeThread.getOuterMemoryArea(1));
        Check.same("below the bottom", null, RealtimeThread.getOuterMemoryArea(-1));
        A.enter(() -> {
            IMMORTAL.enter(() -> B.enter(() -> HEAP.enter(() -> {
                stackIs("every kind of area is pushed", HEAP, A, IMMORTAL, B, HEAP);
                Check.equal("the initial area", 0, RealtimeThread.getInitialMemoryAreaIndex());
            })));
            stackIs("popped by returning", HEAP, A);
            Check.in("an array", A, new int[100]);
            Check.in("an inner dimension", A, (new int[2][2])[1]);
            Check.in("a literal", IMMORTAL, "literal");
            Check.in("a class", IMMORTAL, ScopeStack.class);
        });
        RuntimeException thrown = new IllegalStateException();
        Check.raises("passes through", IllegalStateException.class, () -> A.enter(() -> B.enter(() -> {
            throw thrown;
        })));
        stackIs("popped by throwing", HEAP);
        Check.raises("no logic", IllegalArgumentException.class, A::enter);
    }

    static void emptying() {
        for (int round = 0; round < 3; round++) {
            Check.equal("count outside", 0, A.getReferenceCount());
            Check.equal("empty outside", 0, A.memoryConsumed());
            A.enter(() -> {
                Check.equal("entering allocates nothing", 0, A.memoryConsumed());
                Check.that("count inside", A.getReferenceCount() > 0);
                long[] fresh = new long[2000];
                long sum = 0;
                for (long word : fresh) {
                    sum |= word;
                }
                Check.equal("reused memory is zeroed", 0, sum);
                Check.that("counted", A.memoryConsumed() >= 16_000);
            });
            scribble(A);
        }
        A.enter(() -> {
            Object[] root = new Object[1];
            root[0] = HEAP.newArray(int.class, 50);
            ((int[]) root[0])[49] = 7;
            System.gc();
            HEAP.enter(() -> Check.equal("churn", 0, (new int[50])[49]));
            Check.equal("a scoped object keeps a heap object alive", 7, ((int[]) root[0])[49]);
        });
    }

    static void inheriting() {
        A.enter(() -> {
            Check.finish(Check.thread(null, () -> {
                stackIs("built in a scope", HEAP, A);
                Check.same("a scoped thread has no group", null, Thread.currentThread().getThreadGroup());
                Check.equal("and counts only itself", 1, Thread.activeCount());
                Check.finish(Check.thread(null, () -> stackIs("built by a scoped thread", HEAP, A)));
            }));
            Check.finish(Check.thread(B, () -> {
                stackIs("built in a scope, with an initial area", HEAP, A, B);
                Check.equal("its index", 2, RealtimeThread.getInitialMemoryAreaIndex());
            }));
            IMMORTAL.enter(() -> Check.finish(Check.thread(null, () -> stackIs("built in immortal", IMMORTAL))));
            Thread early = Check.thread(null, () -> stackIs("fixed when built, not when started", HEAP, A));
            C.enter(() -> Check.finish(early));
        });
        Check.equal("all have left", 0, A.getReferenceCount() + B.getReferenceCount());
    }

    static void initialArea() {
        RealtimeThread thread = Check.thread(C, () -> stackIs("an initial scope", HEAP, C));
        Check.same("the thread's area", C, thread.getMemoryArea());
        Check.equal("an unstarted thread does not count", 0, C.getReferenceCount());
        Check.finish(thread);
        Check.equal("nor does one that has ended", 0, C.getReferenceCount());
        Check.equal("whose end empties the scope", 0, C.memoryConsumed());
    }

    /** The last to leave the scope is a thread whose own object is in it. */
    static void outlivingTheCreator() {
        Gate creatorLeft = new Gate();
        Check.realtime(() -> {
            A.enter(() -> {
                int[] shared = {42};
                Check.thread(null, () -> {
                    creatorLeft.pass();
                    Check.equal("the scope's objects are still there", 42, shared[0]);
                }).start();
            });
            Check.that("held by the child", A.getReferenceCount() > 0 && A.memoryConsumed() > 0);
            creatorLeft.open();
            while (A.getReferenceCount() > 0) {
                Thread.sleep(1);
            }
            Check.equal("emptied by the child", 0, A.memoryConsumed());
            scribble(A);
            System.gc();
        });
    }
}
