import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Pipe;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;

/** Comes close to limits, which must count only what they are for. */
public class Crowded {
    /** More than a hierarchy may be deep. */
    static final int DEFINERS = 1100;

    public static void main(String[] args) throws Exception {
        defineAtOnce();
        failToOpenAPipe();
        System.out.println("passed");
    }

    static void defineAtOnce() throws InterruptedException {
        CountDownLatch defining = new CountDownLatch(DEFINERS);
        AtomicInteger defined = new AtomicInteger();
        class Waiting extends OwnLoader implements Runnable {
            @Override
            protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
                defining.countDown();
                Check.logic(defining::await).run();
                return super.loadClass(name, resolve);
            }

            @Override
            public void run() {
                try {
                    define(new ClassBytes("Sub", "java/lang/Object").toBytes());
                    defined.incrementAndGet();
                } finally {
                    defining.countDown();
                }
            }
        }
        List<Thread> threads = new ArrayList<>();
        while (threads.size() < DEFINERS) {
            threads.add(new Thread(new Waiting()));
        }
        threads.forEach(Thread::start);
        for (Thread thread : threads) {
            thread.join();
        }
        System.out.println(defined + " defined");
    }

    /** With room for one descriptor, a pipe must not keep it. */
    static void failToOpenAPipe() throws IOException {
        Pipe loaded = Pipe.open();
        List<InputStream> held = new ArrayList<>();
        try {
            while (true) {
                held.add(new FileInputStream("/dev/zero"));
            }
        } catch (IOException full) {
            held.remove(0).close();
        }
        try {
            loaded = Pipe.open();
        } catch (IOException full) {
            System.out.println("no pipe");
        }
        new FileInputStream("/dev/zero").close();
        loaded.sink().close();
    }
}
