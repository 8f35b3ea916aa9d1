import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import javax.realtime.AsyncEventHandler;
import javax.realtime.ImportanceParameters;
import javax.realtime.PriorityParameters;
import javax.realtime.PriorityScheduler;
import javax.realtime.RealtimeThread;

/** The range of priorities, how threads get and share them, and that the highest one runs. */
public class Priorities extends Timeline {
    static volatile long progress;
    static volatile boolean stop;

    public static void main(String[] args) throws IOException {
        PriorityScheduler scheduler = PriorityScheduler.instance();
        Check.equal("lowest", 11, scheduler.getMinPriority());
        Check.equal("highest", 38, scheduler.getMaxPriority());
        Check.equal("as a field", 38, PriorityScheduler.MAX_PRIORITY);
        Check.equal("the default", 20, new RealtimeThread().getPriority());
        Check.equal("a plain thread's highest", 10, PriorityScheduler.getMaxPriority(Thread.currentThread()));
        Check.raises("too low", IllegalArgumentException.class, () -> at(0, null));
        Throwable tooHigh = Check.raises("too high", IllegalArgumentException.class, () -> at(39, null));
        Check.that("the error names the option", tooHigh.getMessage().contains("--max-priority"));
        Check.equal("the highest for no thread", 38, PriorityScheduler.getMaxPriority(null));
        Check.equal("the lowest for no thread", 11, PriorityScheduler.getMinPriority(null));
        Check.equal("the norm for no thread", 20, PriorityScheduler.getNormPriority(null));
        scheduler.fireSchedulable(null);
        Check.equal("the norm is a third of the way up", 11 + (38 - 11) / 3, scheduler.getNormPriority());
        Check.that("the limits are no compile-time constants", ownClassFileNames("MAX_" + "priority".toUpperCase()));
        levels();
        order();
        plainPriorities();
        importance();
        sharing();
        Check.finish(at(30, Priorities::inheriting));
        Check.finish(at(30, () -> outranks(at(29, Priorities::spin))));
        Check.finish(at(11, () -> outranks(new Thread(Priorities::spin))));
        Check.done();
    }

    static RealtimeThread at(int priority, Check.Action action) {
        return at(priority, null, action);
    }

    /** Had javac copied the field's value, this class would not name it. */
    static boolean ownClassFileNames(String field) throws IOException {
        try (InputStream file = Priorities.class.getResourceAsStream("Priorities.class")) {
            return new String(file.readAllBytes(), StandardCharsets.ISO_8859_1).contains(field);
        }
    }

    static void levels() {
        List<Integer> ran = new ArrayList<>();
        Check.finish(at(38, () -> {
            for (int priority = 11; priority <= 38; priority++) {
                at(priority, () -> ran.add(Thread.currentThread().getPriority())).start();
            }
        }));
        for (int i = 0; i < 28; i++) {
            Check.equal("28 distinct levels run from the top down", 38 - i, ran.get(i));
        }
    }

    static void order() {
        scene("a higher priority pre-empts, and there is no time slicing", "h10 a40 b40", () -> {
            RealtimeThread high = at(21, () -> mark('h'));
            start(at(20, () -> {
                work(40);
                mark('a');
            }), at(20, () -> mark('b')));
            until(10);
            high.start();
        });
        scene("yielding goes to the back of the level", "b0 a0", () -> behind(20, Thread::yield));
        scene("so does changing priority", "b0 a0", () -> behind(21, () -> Thread.currentThread().setPriority(20)));
        scene("and waking", "b20 c20 a20", () -> start(at(20, () -> {
            Thread.sleep(10);
            mark('a');
        }), at(20, () -> {
            work(20);
            mark('b');
        }), at(20, () -> mark('c'))));
    }

    static void behind(int priority, Runnable step) {
        start(at(priority, () -> {
            step.run();
            mark('a');
        }), at(20, () -> mark('b')));
    }

    static void plainPriorities() {
        scene("priorities 1 to 10 are below the real-time ones", "r0 p0",
                () -> start(at(10, () -> mark('p')), at(11, () -> mark('r'))));
        scene("and take turns", "b0 a100", () -> start(at(10, () -> {
            work(100);
            mark('a');
        }), at(1, () -> mark('b'))));
        scene("a handler may have one", "h0 h50", () -> fireAt(eventOf(handler(1, null, () -> mark('h'))), 0, 50));
        scene("a thread can move down to one", "b0 a0", () -> behind(21, () -> Thread.currentThread().setPriority(5)));
        scene("and up again", "a0 b0", () -> {
            PriorityParameters priority = new PriorityParameters(3);
            start(new RealtimeThread(priority, null, null, null, null, () -> mark('a')), at(20, () -> mark('b')));
            priority.setPriority(21);
        });
        Check.finish(at(3, () -> {
            Check.equal("a real-time child copies it", 3, new RealtimeThread().getPriority());
            Check.equal("a plain child still gets its group's highest", 10, new Thread().getPriority());
        }));
    }

    static void importance() {
        ImportanceParameters shared = new ImportanceParameters(15, 7);
        AsyncEventHandler handler = new AsyncEventHandler(shared, null, null, null, null, null);
        RealtimeThread thread = new RealtimeThread(shared);
        thread.setPriority(16);
        Check.that("setPriority un-shares", handler.getSchedulingParameters() == shared && shared.getPriority() == 15);
        Check.equal("and keeps the importance", 7,
                ((ImportanceParameters) thread.getSchedulingParameters()).getImportance());
    }

    static void sharing() {
        PriorityParameters shared = new PriorityParameters(15);
        RealtimeThread first = new RealtimeThread(shared);
        RealtimeThread second = new RealtimeThread(shared);
        RealtimeThread third = new RealtimeThread(shared);
        shared.setPriority(16);
        Check.that("all follow", first.getPriority() == 16 && second.getPriority() == 16 && third.getPriority() == 16);
        Check.raises("out of range while in use", IllegalArgumentException.class, () -> shared.setPriority(0));
        second.setPriority(38);
        Check.equal("one alone", 38, ((PriorityParameters) second.getSchedulingParameters()).getPriority());
        shared.setPriority(17);
        Check.that("the others", first.getPriority() == 17 && second.getPriority() == 38 && third.getPriority() == 17);
        second.setSchedulingParameters(shared);
        Check.equal("joined again", 17, second.getPriority());
        Check.raises("out of range", IllegalArgumentException.class, () -> second.setPriority(39));
    }

    static void inheriting() {
        RealtimeThread child = new RealtimeThread();
        Check.equal("the creator's", 30, child.getPriority());
        child.setPriority(12);
        Check.equal("was a copy", 30, Thread.currentThread().getPriority());
        Check.equal("a plain child gets its group's highest", 10, new Thread().getPriority());
        A.enter(() -> Check.in("copied into the child's area", A, new RealtimeThread().getSchedulingParameters()));
    }

    static void spin() {
        while (!stop) {
            progress++;
        }
    }

    /** The caller takes the processor from the other thread on waking, and keeps it for many time slices. */
    static void outranks(Thread lower) throws InterruptedException {
        stop = false;
        progress = 0;
        lower.start();
        while (progress == 0) {
            Thread.sleep(1);
        }
        long before = progress;
        for (long start = System.nanoTime(); System.nanoTime() - start < 50_000_000;) {
            Thread.yield();
        }
        Check.equal("the lower thread stood still", before, progress);
        stop = true;
        lower.join();
    }
}
