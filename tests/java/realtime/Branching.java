import javax.realtime.IllegalAssignmentError;
import javax.realtime.InaccessibleAreaException;
import javax.realtime.RealtimeThread;

/** executeInArea swaps the scope stack, which lets it branch. Stores are judged by parents, not by depth. */
public class Branching extends Areas {
    public static void main(String[] args) {
        Check.realtime(Branching::swapping);
        Check.realtime(Branching::siblings);
        Check.realtime(Branching::separateTrees);
        Check.finish(Check.thread(A, () -> HEAP.executeInArea(() -> Check.raises("the initial area is hidden",
                IllegalStateException.class, RealtimeThread::getInitialMemoryAreaIndex))));
        Check.done();
    }

    static void swapping() {
        Check.raises("not entered", InaccessibleAreaException.class, () -> A.executeInArea(() -> { }));
        A.enter(() -> B.enter(() -> {
            new Object();
            A.executeInArea(() -> {
                stackIs("cut off above the target", HEAP, A);
                Check.that("a hidden scope stays in use", B.getReferenceCount() > 0 && B.memoryConsumed() > 0);
                Check.raises("hidden", InaccessibleAreaException.class, () -> B.executeInArea(() -> { }));
                B.enter(() -> stackIs("entered again under the same parent", HEAP, A, B));
            });
            IMMORTAL.executeInArea(() -> stackIs("immortal alone", IMMORTAL));
            HEAP.executeInArea(() -> stackIs("the heap alone", HEAP));
            Check.raises("passes through", IllegalStateException.class, () -> A.executeInArea(() -> {
                throw new IllegalStateException();
            }));
            stackIs("restored", HEAP, A, B);
        }));
    }

    /** B and C are both children of A. Logic that captures an object is made where it may refer to it. */
    static void siblings() {
        A.enter(() -> {
            Object[] inA = new Object[1];
            B.enter(() -> {
                Object[] inB = new Object[1];
                A.executeInArea(() -> {
                    inB[0] = inA;
                    Check.same("into a hidden scope, from its parent", inA, inB[0]);
                    inB[0] = inB;
                    Check.same("within a hidden scope", inB, inB[0]);
                    refuse("from a hidden scope into its parent", inA, inB);
                    C.enter(() -> stackIs("a second branch", HEAP, A, C));
                });
                Runnable inSibling = () -> {
                    Object[] inC = new Object[1];
                    refuse("into a sibling", inC, inB);
                    refuse("from a sibling", inB, inC);
                    inC[0] = inA;
                    Check.same("from the shared parent", inA, inC[0]);
                };
                A.executeInArea(() -> C.enter(inSibling));
            });
        });
    }

    static void separateTrees() {
        A.enter(() -> {
            Object[] inA = new Object[1];
            Runnable child = () -> {
                Object[] inB = {inA};
                Check.same("entering immortal keeps the parent", inA, inB[0]);
            };
            IMMORTAL.enter(() -> B.enter(child));
            Runnable deeperStranger = () -> refuse("deeper, but no descendant", new Object[1], inA);
            Runnable stranger = () -> {
                stackIs("a tree of its own", IMMORTAL, B);
                refuse("executing in immortal drops the parent", new Object[1], inA);
                refuse("and the other way", inA, new Object());
                C.enter(deeperStranger);
            };
            IMMORTAL.executeInArea(() -> B.enter(stranger));
        });
    }

    static void refuse(String what, Object[] target, Object value) {
        Object before = target[0];
        boolean refused = false;
        try {
            target[0] = value;
        } catch (IllegalAssignmentError e) {
            refused = true;
        }
        Check.that(what, refused);
        Check.same(what, before, target[0]);
    }
}
