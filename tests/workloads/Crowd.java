import atoll.spaces.CommonMemory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Density: an application that idles.
 *
 * Usage on Atoll: one "Crowd usher", and then copies of "Crowd COUNT". They idle until all COUNT have started, and the last
 * prints the process's memory. Without an argument, it prints an empty line and idles until its standard input ends.
 */
public class Crowd {
    public static void main(String[] args) throws Exception {
        if (args.length == 0) {
            System.out.println();
            System.in.read();
        } else {
            Hosted.run(args[0]);
        }
    }

    /** A class of its own, which HotSpot never loads. */
    static final class Hosted {
        static void run(String count) throws Exception {
            CommonMemory common = CommonMemory.instance();
            if (count.equals("usher")) {
                common.publish("started", common.allocate(AtomicInteger::new));
                return;
            }
            AtomicInteger started = (AtomicInteger) common.await("started");
            if (started.incrementAndGet() == Integer.parseInt(count)) {
                System.out.println(count + " are running");
                System.out.println(Files.readString(Path.of("/proc/self/smaps_rollup")));
                common.publish("over", started);
            }
            common.await("over");
        }
    }
}
