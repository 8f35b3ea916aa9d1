import javax.realtime.ScopedCycleException;

/** A scope in use has one parent: the nearest scope below it on the stack of whoever entered first. */
public class SingleParent extends Areas {
    static final Runnable NOTHING = () -> { };

    public static void main(String[] args) {
        Check.realtime(SingleParent::oneThread);
        Check.realtime(SingleParent::twoThreads);
        Check.realtime(SingleParent::initialAreas);
        Check.done();
    }

    static void refused(String what, Check.Action action) {
        Check.raises(what, ScopedCycleException.class, action);
    }

    static void oneThread() {
        A.enter(() -> {
            refused("inside itself", () -> A.enter(NOTHING));
            B.enter(() -> refused("inside its child", () -> A.enter(NOTHING)));
            HEAP.enter(() -> refused("the heap hides no scope", () -> A.enter(NOTHING)));
            stackIs("a refusal pushes nothing", HEAP, A);
        });
        Check.equal("a refusal counts nothing", 0, A.getReferenceCount());
        B.enter(() -> A.enter(() -> stackIs("an unused scope has no parent", HEAP, B, A)));
    }

    static void twoThreads() {
        Gate inside = new Gate();
        Gate leave = new Gate();
        Thread holder = Check.thread(null, () -> A.enter(() -> B.enter(() -> {
            inside.open();
            leave.pass();
        })));
        holder.start();
        inside.pass();
        refused("without its parent", () -> B.enter(NOTHING));
        C.enter(() -> refused("under another parent", () -> B.enter(NOTHING)));
        C.enter(() -> refused("an outermost scope under a parent", () -> A.enter(NOTHING)));
        A.enter(() -> B.enter(() -> stackIs("by the same path", HEAP, A, B)));
        A.enter(() -> IMMORTAL.enter(() -> B.enter(() -> stackIs("immortal is skipped", HEAP, A, IMMORTAL, B))));
        refused("as a thread's initial area", () -> Check.thread(B, NOTHING::run));
        leave.open();
        Check.join(holder);
        C.enter(() -> B.enter(() -> stackIs("free again", HEAP, C, B)));
    }

    static void initialAreas() {
        Thread unstarted = Check.thread(B, () -> stackIs("pinned", HEAP, B));
        A.enter(() -> refused("an unstarted thread pins the parent", () -> B.enter(NOTHING)));
        Check.finish(unstarted);
        A.enter(() -> B.enter(() -> stackIs("until it ends", HEAP, A, B)));
    }
}
