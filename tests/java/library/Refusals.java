import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.DatagramChannel;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;
import javax.realtime.AsynchronouslyInterruptedException;
import javax.realtime.IllegalAssignmentError;
import javax.realtime.LTMemory;
import javax.realtime.RealtimeThread;

/** The places where the library refers to a thread, a channel or an exception that it may not. */
public class Refusals extends Areas {
    static final ReentrantLock LOCK = new ReentrantLock();
    static final Gate OPENED = new Gate();
    static String kept;
    static int count;

    public static void main(String[] args) throws Exception {
        lockBetweenAreas();
        interruptedChannel();
        uncaught();
        Check.realtime(Refusals::collections);
        Check.realtime(Refusals::copies);
        Check.realtime(() -> everNewKeys(Integer.parseInt(args[0])));
        Check.done();
    }

    static void lockOnce() {
        LOCK.lock();
        count++;
        LOCK.unlock();
    }

    static void awaitQueue(int length) throws InterruptedException {
        while (LOCK.getQueueLength() < length) {
            Thread.sleep(1);
        }
    }

    /** A heap thread holds the lock, and a scoped, a no-heap and another heap thread take it in turn. */
    static void lockBetweenAreas() throws InterruptedException {
        LOCK.lock();
        Thread outer = Check.thread(A, () -> {
            RealtimeThread scoped = Check.thread(null, Refusals::lockOnce);
            scoped.start();
            awaitQueue(1);
            Check.that("a scoped thread is seen in the queue", LOCK.hasQueuedThread(scoped));
            OPENED.open();
            scoped.join();
        });
        outer.start();
        OPENED.pass();
        Thread noHeap = Check.noHeap(IMMORTAL, Refusals::lockOnce);
        noHeap.start();
        awaitQueue(2);
        Thread plain = new Thread(Refusals::lockOnce);
        plain.start();
        awaitQueue(3);

        LOCK.unlock();
        outer.join();
        noHeap.join();
        plain.join();
        Check.that("each had the lock, and it is free", count == 3 && !LOCK.isLocked());
    }

    static void interruptedChannel() throws InterruptedException {
        Gate bound = new Gate();
        Thread receiver = Check.thread(new LTMemory(1 << 20), () -> {
            DatagramChannel channel = DatagramChannel.open();
            channel.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
            bound.open();
            Check.raises("an interrupt closes a scoped channel", ClosedByInterruptException.class,
                    () -> channel.receive(ByteBuffer.allocate(1)));
            AsynchronouslyInterruptedException.getGeneric().clear();
            Check.that("it is closed", !channel.isOpen());
        });
        receiver.start();
        bound.pass();
        Thread.sleep(200);
        receiver.interrupt();
        receiver.join();
    }

    static void uncaught() {
        PrintStream standard = System.err;
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        System.setErr(new PrintStream(printed, true));
        Check.finish(new RealtimeThread(null, null, null, new LTMemory(4096), null, () -> {
            RuntimeException thrown = new IllegalStateException("reason " + count, new Error("cause"));
            thrown.addSuppressed(new Error("suppressed", thrown));
            throw thrown;
        }));
        System.setErr(standard);

        for (String part : new String[] {"IllegalStateException: reason 3", "at Refusals.lambda$uncaught",
            "Caused by: java.lang.Error: cause", "Suppressed: java.lang.Error: suppressed", "CIRCULAR REFERENCE"}) {
            Check.that("the trace has " + part + ": " + printed, printed.toString().contains(part));
        }
    }

    static void refused(String what, Check.Action store) {
        A.enter(() -> Check.raises(what, IllegalAssignmentError.class, store));
    }

    /** Each of these changes its collection before it comes to the store that is refused. */
    static void collections() {
        List<String> list = new ArrayList<>(List.of("b", "c", "d"));
        list.remove(2);
        refused("an insertion", () -> list.add(0, new String("a")));
        Check.text("the list is as it was", "[b, c]", list);

        Deque<String> deque = new ArrayDeque<>(list);
        refused("a push", () -> deque.push(new String("a")));
        Check.text("so is the deque", "[b, c]", deque);

        Queue<String> queue = new PriorityQueue<>(list);
        refused("the least element", () -> queue.add(new String("a")));
        Check.text("and the queue", "[b, c]", queue);

        Map<Integer, Integer> map = new HashMap<>();
        refused("a first entry", () -> map.put(1, 1));
        IntStream.range(0, 100).forEach(key -> map.put(key, key));
        Check.that("the map loses no key later", IntStream.range(0, 100).allMatch(map::containsKey));

        refused("a parallel stream", () -> IntStream.range(0, 100).parallel().sum());
        Check.equal("the pool still works", 4950, IntStream.range(0, 100).parallel().sum());
    }

    static void copies() {
        A.enter(() -> {
            String scoped = "n" + count;
            HEAP.executeInArea(() -> kept = new String(scoped));
        });
        scribble(A);
        Check.text("a copy outlives the scope", "n3", kept);

        IMMORTAL.executeInArea(() -> kept = new String(kept));
        Check.finish(Check.noHeap(IMMORTAL, () -> Check.equal("a no-heap thread reads it", '3', kept.charAt(1))));
    }

    /** Without a bound on what is remembered, these would fill the heap. */
    static void everNewKeys(int keys) throws InterruptedException {
        Runnable step = () -> new Locale("en", "US", "v" + count);
        for (count = 0; count < keys; count++) {
            A.enter(step);
            if (count % 1000 == 0) {
                // The library's reference handler is a plain thread, and has to run for its own cache to shrink.
                Thread.sleep(2);
            }
        }
    }
}
