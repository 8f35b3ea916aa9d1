import java.util.ArrayDeque;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.isolate.Isolate;
import javax.isolate.IsolateStatus;
import javax.isolate.Link;
import javax.realtime.IllegalAssignmentError;
import javax.realtime.LTMemory;
import javax.realtime.RealtimeThread;

/** Starts isolates that collect and use scopes, and halts every other one at a random moment. */
public class Soak {
    static final int FINISHED = 3;
    static final int HALTED = 4;

    static Object escaped;

    public static void main(String[] args) throws Exception {
        if (args.length > 0) {
            work(Integer.parseInt(args[0]));
            System.exit(FINISHED);
        }
        Random random = new Random(1);
        long end = System.nanoTime() + Long.getLong("minutes", 20) * 60_000_000_000L;
        int runs = 0;
        for (; System.nanoTime() < end; runs++) {
            boolean isHalted = runs % 2 == 0;
            Isolate child = new Isolate("Soak", String.valueOf(isHalted ? Integer.MAX_VALUE : random.nextInt(40)));
            Link status = child.newStatusLink();
            child.start();
            if (isHalted) {
                Thread.sleep(random.nextInt(1 << random.nextInt(9)));
                child.halt(HALTED);
            }
            IsolateStatus last;
            do {
                last = status.receive().extractStatus();
            } while (last.getState() != IsolateStatus.State.EXITED);
            require(last.getExitCode() == (isHalted ? HALTED : FINISHED), "an isolate ended with " + last.getExitCode());
        }
        System.out.println(runs + " isolates");
    }

    static void work(int turns) throws InterruptedException {
        RealtimeThread scoped = new RealtimeThread(null, null, null, null, null, () -> {
            LTMemory outer = new LTMemory(1 << 18), inner = new LTMemory(1 << 16);
            for (int turn = 0; turn < turns; turn++) {
                outer.enter(() -> nest(inner));
                Thread.yield();
            }
        });
        scoped.setUncaughtExceptionHandler((thread, thrown) -> require(false, thrown.toString()));
        Thread collected = new Thread(() -> churn(turns));
        collected.start();
        scoped.start();
        churn(turns);
        scoped.join();
        collected.join();
    }

    static void nest(LTMemory inner) {
        TreeMap<Integer, String> squares = new TreeMap<>();
        IntStream.range(0, 200).forEach(number -> squares.put(number, "=" + number * number));
        inner.enter(() -> {
            require(squares.values().stream().collect(Collectors.joining()).endsWith("=39601"), "a wrong square");
            try {
                escaped = new int[4];
            } catch (IllegalAssignmentError expected) {
                return;
            }
            require(false, "a scoped array escaped");
        });
    }

    static void churn(int turns) {
        ArrayDeque<long[]> window = new ArrayDeque<>();
        for (long made = 0; made < 500L * turns; made++) {
            long[] message = new long[1 + (int) (made * 37 % 200)];
            message[message.length - 1] = made;
            window.add(message);
            if (window.size() > 1000) {
                long[] oldest = window.remove();
                require(oldest[oldest.length - 1] == made - 1000, "a message changed");
            }
        }
    }

    static void require(boolean holds, String problem) {
        if (!holds) {
            System.err.println(problem);
            Runtime.getRuntime().halt(1);
        }
    }
}
