import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Instant;
import java.util.Random;
import java.util.Set;
import javax.realtime.PeriodicParameters;
import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;

/** Prints what would differ from run to run on the real clock, and then checks what the virtual one promises. */
public class Repeatable extends Areas {
    static final long SECOND = 1_000_000_000;
    static long racy;
    static volatile boolean isOver;

    public static void main(String[] args) throws Exception {
        Thread[] racers = {new Thread(() -> race(3)), new Thread(() -> race(5))};
        for (Thread racer : racers) {
            racer.start();
        }
        Check.finish(periodic("sampler", 1, 20, () -> A.enter(() -> System.out.println(racy))));
        isOver = true;
        for (Thread racer : racers) {
            racer.join();
        }
        System.out.println(System.nanoTime() + " " + Instant.now() + " " + new Random().nextInt() + Set.of(1, 2, 3));

        long start = System.nanoTime();
        Check.finish(periodic("hourly", 100, 36_000, () -> { }));
        Check.equal("an hour of periods passes", 3600, (System.nanoTime() - start) / SECOND);
        count(0);
        Check.equal("a bytecode takes ten nanoseconds", 1000 * 5 * 10, count(2000) - count(1000));
        converse();
        Check.done();
    }

    static void race(int factor) {
        while (!isOver) {
            racy = racy * factor + new int[factor].hashCode();
        }
    }

    static RealtimeThread periodic(String name, int millis, int releases, Runnable work) {
        PeriodicParameters period = new PeriodicParameters(new RelativeTime(millis, 0));
        RealtimeThread thread = new RealtimeThread(new PriorityParameters(20), period, null, null, null, () -> {
            for (int release = 0; release < releases; release++) {
                work.run();
                RealtimeThread.waitForNextPeriod();
            }
        });
        thread.setName(name);
        return thread;
    }

    /** Times a loop of five bytecodes. */
    static long count(int rounds) {
        long start = System.nanoTime();
        for (int round = 0; round < rounds; round++) {
            continue;
        }
        return System.nanoTime() - start;
    }

    /** A sleeper must not make time race ahead while others wait for a socket. */
    static void converse() throws Exception {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Thread client = new Thread(Check.logic(() -> {
                Thread.sleep(5);
                try (Socket socket = new Socket(server.getInetAddress(), server.getLocalPort())) {
                    socket.getOutputStream().write(7);
                    Check.raises("no day is skipped", InterruptedException.class, () -> Thread.sleep(86_400_000));
                }
            }));
            client.start();
            try (Socket socket = server.accept()) {
                Check.equal("the byte arrives", 7, socket.getInputStream().read());
            }
            client.interrupt();
            client.join();
        }
    }
}
