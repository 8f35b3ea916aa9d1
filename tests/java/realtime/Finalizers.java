import javax.realtime.MemoryAccessError;
import javax.realtime.RealtimeThread;

/** The last thread to leave a scope finalizes its objects, and then empties it. */
public class Finalizers extends Areas {
    static final Runnable NOTHING = () -> { };
    static final Gate STARTED = new Gate();
    static final Gate GO_ON = new Gate();

    static volatile int finalized;
    static volatile long finalizingThread;
    static Object onHeap;

    static final class Mortal {
        final Check.Action lastWords;

        Mortal(Check.Action lastWords) {
            this.lastWords = lastWords;
        }

        @Override
        @SuppressWarnings("deprecation")
        protected void finalize() throws Throwable {
            finalized++;
            finalizingThread = Thread.currentThread().getId();
            lastWords.run();
        }
    }

    public static void main(String[] args) {
        Check.realtime(Finalizers::leaving);
        Check.realtime(Finalizers::reviving);
        Check.realtime(Finalizers::excluding);
        Check.realtime(Finalizers::ownScope);
        ending();
        finalized = 0;
        IMMORTAL.executeInArea(() -> new Mortal(NOTHING::run));
        System.gc();
        System.runFinalization();
        Check.equal("an immortal object is not finalized", 0, finalized);
        Check.done();
    }

    static void leaving() {
        A.enter(() -> {
            int[] neighbour = {7};
            new Mortal(() -> {
                Check.in("the dying scope is current", A, new Object());
                Check.equal("its objects are intact", 7, neighbour[0]);
                new Mortal(() -> new Mortal(NOTHING::run));
            });
            Check.finish(Check.thread(null, NOTHING::run));
            Check.equal("not while the scope is in use", 0, finalized);
        });
        Check.equal("objects that finalizers make are finalized too", 3, finalized);
        Check.equal("by the leaving thread", Thread.currentThread().getId(), finalizingThread);
        Check.equal("then it is emptied", 0, A.memoryConsumed());
        A.enter(NOTHING);
        Check.equal("each only once", 3, finalized);
        A.enter(() -> {
            for (int i = 0; i < 2; i++) {
                new Mortal(() -> {
                    throw new IllegalStateException();
                });
            }
        });
        Check.equal("a finalizer's exception is dropped", 5, finalized);
    }

    static void reviving() throws InterruptedException {
        Gate creatorLeft = new Gate();
        A.enter(() -> {
            int[] kept = {42};
            new Mortal(() -> Check.thread(null, () -> {
                creatorLeft.pass();
                Check.equal("a revived scope keeps its objects", 42, kept[0]);
            }).start());
        });
        Check.that("a finalizer's thread revives the scope", A.getReferenceCount() > 0 && A.memoryConsumed() > 0);
        creatorLeft.open();
        A.join();
        Check.equal("until that thread ends", 0, A.memoryConsumed());
    }

    static void excluding() throws InterruptedException {
        Thread leaver = Check.thread(null, () -> A.enter(() -> new Mortal(() -> {
            STARTED.open();
            GO_ON.pass();
        })));
        Thread comer = Check.thread(null,
                () -> A.enter(() -> Check.equal("nobody enters until it is empty", 0, A.memoryConsumed())));
        leaver.start();
        STARTED.pass();
        comer.start();
        Thread.sleep(20);
        GO_ON.open();
        Check.join(leaver);
        Check.join(comer);
    }

    /** The finalizing thread's own object is in the dying scope. */
    static void ownScope() throws InterruptedException {
        Gate creatorLeft = new Gate();
        finalized = 0;
        A.enter(() -> Check.thread(null, () -> {
            creatorLeft.pass();
            new Mortal(() -> Check.raises("entering the scope that holds the finalizing thread",
                    IllegalThreadStateException.class, () -> A.enter(NOTHING)));
        }).start());
        creatorLeft.open();
        A.join();
        Check.equal("a thread finalizes the scope that holds it", 1, finalized);
    }

    static void ending() {
        RealtimeThread thread = Check.thread(B, () -> new Mortal(NOTHING::run));
        Check.finish(thread);
        Check.equal("by a thread that ends", thread.getId(), finalizingThread);
        onHeap = new Object();
        finalized = 0;
        Check.finish(Check.noHeap(B, () -> new Mortal(
                () -> Check.raises("a no-heap thread's finalizer", MemoryAccessError.class, () -> onHeap.hashCode()))));
        Check.equal("a no-heap thread finalizes too", 1, finalized);
    }
}
