import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;

/** Starts and ends many isolates, and halts others at random moments. The process must not grow. */
public class Turnover {
    static final Random RANDOM = new Random(7);
    static final int SPANS = 5;

    record Use(long residentKiB, long threads, long descriptors, long mappings) {
        /** Measured once the threads of the last isolates have gone. */
        static Use now() throws Exception {
            System.gc();
            Thread.sleep(300);
            String status = Files.readString(Path.of("/proc/self/status"));
            return new Use(Long.parseLong(status.replaceAll("(?s).*VmRSS:\\s*(\\d+).*", "$1")),
                    new File("/proc/self/task").list().length, new File("/proc/self/fd").list().length,
                    Files.readAllLines(Path.of("/proc/self/maps")).size());
        }
    }

    public static void main(String[] args) throws Exception {
        int rounds = Integer.parseInt(args[0]);
        churn(rounds / 5);
        Use.now();
        Use before = Use.now(), after = before;
        long[] growthKiB = new long[SPANS];
        for (int span = 0; span < SPANS; span++) {
            churn(rounds / SPANS);
            long earlier = after.residentKiB;
            after = Use.now();
            growthKiB[span] = after.residentKiB - earlier;
        }
        System.err.println(before + "\n" + after + "\n" + Arrays.toString(growthKiB));
        Check.equal("threads", before.threads, after.threads);
        Check.equal("descriptors", before.descriptors, after.descriptors);
        // The compiler and the allocator grow in a few steps, whereas a leak of 400 bytes a round shows in every span.
        Arrays.sort(growthKiB);
        Check.that("memory", growthKiB[SPANS / 2] * 1024 < 400L * rounds / SPANS);
        Check.that("mappings", after.mappings < before.mappings + 20);
        Check.done();
    }

    static void churn(int rounds) throws Exception {
        for (int round = 0; round < rounds; round++) {
            Check.equal("a round's status", 3, Child.started("Turnover.exit").ended().getExitCode());
            if (round % 10 == 0) {
                Child child = Child.started("Turnover.work");
                LockSupport.parkNanos(RANDOM.nextInt(1 << 10 + RANDOM.nextInt(15)));
                child.isolate.halt(4);
                Check.equal("a halt's status", 4, child.ended().getExitCode());
            }
        }
    }

    static void exit() {
        System.exit(3);
    }

    static void work() throws IOException {
        List<Object> kept = new ArrayList<>();
        for (int turn = 0; true; turn++) {
            if (turn < 4) {
                new Thread(Check.logic(turn == 0 ? Child::hear : () -> Thread.sleep(Long.MAX_VALUE))).start();
                kept.add(new FileInputStream("/dev/zero"));
            }
            kept.add(List.of(turn, 2).stream().map(String::valueOf).collect(Collectors.joining()));
        }
    }
}
