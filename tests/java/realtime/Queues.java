import javax.realtime.AsynchronouslyInterruptedException;
import javax.realtime.MemoryScopeException;
import javax.realtime.RealtimeThread;
import javax.realtime.WaitFreeDequeue;
import javax.realtime.WaitFreeReadQueue;
import javax.realtime.WaitFreeWriteQueue;

/** The wait-free queues: which end waits, where the buffer goes, and that a no-heap thread can use them. */
public class Queues extends Areas {
    static final WaitFreeDequeue BOTH_WAYS = new WaitFreeDequeue(null, null, 2, null);
    static final String[] WORDS = {"a", "b", "c", "d", "e"};
    static final int ROUNDS = 50;

    public static void main(String[] args) throws InterruptedException {
        writeQueue();
        readQueue();
        Check.realtime(Queues::buffers);
        Check.realtime(Queues::scopedWaiter);
        withNoHeapThread();
        Check.done();
    }

    /** Starts a thread, and returns when it has come to wait. */
    static Thread waiting(Check.Action action) throws InterruptedException {
        Thread thread = Check.thread(null, action);
        thread.start();
        Check.awaitIdle(thread);
        return thread;
    }

    static void writeQueue() throws InterruptedException {
        WaitFreeWriteQueue queue = new WaitFreeWriteQueue(2);
        Check.that("with room", queue.isEmpty() && queue.write("a") && !queue.force("b"));
        Check.that("a write to a full queue fails", queue.isFull() && !queue.write("c"));
        Check.that("force replaces", queue.force("d") && queue.size() == 2);
        Check.that("the newest", queue.read() == "a" && queue.read() == "d");
        Thread first = waiting(() -> Check.same("read waits", "e", queue.read()));
        Thread second = waiting(() -> Check.same("as does a second reader", "e", queue.read()));
        queue.write("e");
        queue.write("e");
        first.join();
        second.join();
        Thread reader = waiting(
                () -> Check.raises("interrupted", AsynchronouslyInterruptedException.class, queue::read));
        reader.interrupt();
        reader.join();
        Check.raises("a null element", IllegalArgumentException.class, () -> queue.write(null));
        Check.raises("no capacity", IllegalArgumentException.class, () -> new WaitFreeWriteQueue(0));
        Check.raises("not a thread", IllegalArgumentException.class,
                () -> new WaitFreeWriteQueue(() -> { }, null, 1, null));
    }

    static void readQueue() throws InterruptedException {
        WaitFreeReadQueue queue = new WaitFreeReadQueue(1, true);
        Check.same("a read of an empty queue gives null", null, queue.read());
        Thread reader = waiting(() -> {
            queue.waitForData();
            Check.that("waitForData waits", !queue.isEmpty());
        });
        queue.write("a");
        reader.join();
        Thread writer = waiting(() -> queue.write("b"));
        Check.that("write waits for room", writer.isAlive());
        Check.same("in order", "a", queue.read());
        writer.join();
        Check.that("and then writes", queue.isFull());
        queue.clear();
        Check.equal("cleared", 0, queue.size());
        Check.raises("without notify", UnsupportedOperationException.class,
                new WaitFreeReadQueue(1, false)::waitForData);
    }

    /** The queue must take an object of the current area, and refuse one of C inside it. */
    static void takesOnlyFromHere(String what, WaitFreeWriteQueue queue) {
        Check.that(what, queue.write(new Object()));
        C.enter(() -> Check.raises(what, MemoryScopeException.class, () -> queue.force(new Object())));
    }

    static void buffers() {
        takesOnlyFromHere("a buffer is immortal by default", new WaitFreeWriteQueue(1));
        A.enter(() -> {
            RealtimeThread inA = new RealtimeThread();
            takesOnlyFromHere("in the given area", new WaitFreeWriteQueue(1, A));
            WaitFreeWriteQueue oneParty = new WaitFreeWriteQueue(inA, null, 1, null);
            Check.raises("no common scope", MemoryScopeException.class, () -> oneParty.write(inA));
            B.enter(() -> {
                RealtimeThread inB = new RealtimeThread();
                WaitFreeWriteQueue queue = new WaitFreeWriteQueue(inB, inA, 2, null);
                Check.that("in the scope common to the parties", queue.write(inA));
                Check.raises("and no deeper", MemoryScopeException.class, () -> queue.write(inB));
            });
        });
    }

    /** The queue cannot refer to its reader. */
    static void scopedWaiter() {
        WaitFreeWriteQueue queue = new WaitFreeWriteQueue(1);
        A.enter(Check.logic(() -> {
            Thread reader = waiting(() -> Check.same("a scoped thread waits too", "a", queue.read()));
            queue.write("a");
            reader.join();
        }));
    }

    /** The no-heap thread echoes, and so wakes a thread that is on the heap. */
    static void withNoHeapThread() throws InterruptedException {
        Thread echo = Check.noHeap(A, () -> {
            long immortal = IMMORTAL.memoryConsumed();
            for (int echoed = 0; echoed < ROUNDS;) {
                Object word = BOTH_WAYS.nonBlockingRead();
                if (word == null) {
                    Thread.sleep(1);
                } else {
                    Check.that("room for the echo", BOTH_WAYS.nonBlockingWrite(word));
                    echoed++;
                }
            }
            Check.equal("no operation allocates", immortal, IMMORTAL.memoryConsumed() + A.memoryConsumed());
        });
        echo.start();
        Check.finish(new Thread(Check.logic(() -> {
            for (int i = 0; i < ROUNDS; i++) {
                BOTH_WAYS.blockingWrite(WORDS[i % WORDS.length]);
                Check.same("echoed", WORDS[i % WORDS.length], BOTH_WAYS.blockingRead());
            }
        })));
        echo.join();
    }
}
