import atoll.spaces.CommonMemory;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.Pipe;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import javax.isolate.ClosedLinkException;
import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;

/** A halt ends an isolate whatever it does, and frees what it held. */
public class Halts {
    static final CommonMemory COMMON = CommonMemory.instance();

    public static void main(String[] args) throws Exception {
        Object monitor = COMMON.allocate(Object::new);
        COMMON.publish("monitor", monitor);
        for (String way : "spin catchAll recurse read send initialise hook realtime hold await".split(" ")) {
            Child child = Child.started("Halts." + way);
            child.said();
            Thread.sleep(5);
            child.isolate.halt(3);
            Check.text(way, "EXITED(OTHER_HALT,3)", child.ended());
            Check.raises("its links are closed", ClosedLinkException.class, child::said);
            synchronized (monitor) {
                Check.that("its common monitor is free", Thread.holdsLock(monitor));
            }
        }
        resources();
        Check.done();
    }

    static void spin() throws IOException {
        Child.say("");
        while (true) {
            continue;
        }
    }

    static void catchAll() {
        while (true) {
            try {
                spin();
            } catch (Throwable ignored) {
                continue;
            }
        }
    }

    static void recurse() throws IOException {
        Child.say("");
        forever();
    }

    static void forever() {
        try {
            forever();
        } finally {
            forever();
        }
    }

    static void read() throws IOException {
        Pipe pipe = Pipe.open();
        Child.say("");
        pipe.source().read(ByteBuffer.allocate(1));
    }

    static void send() throws IOException {
        Child.say("");
        Child.say("never received");
    }

    static final class Endless {
        static {
            Check.logic(Halts::spin).run();
        }
    }

    static void initialise() {
        new Endless();
    }

    static void hook() {
        Runtime.getRuntime().addShutdownHook(new Thread(Halts::catchAll));
    }

    static void realtime() {
        new RealtimeThread(new PriorityParameters(38), null, null, null, null, Halts::catchAll).start();
    }

    static void hold() throws IOException {
        synchronized (COMMON.lookup("monitor")) {
            spin();
        }
    }

    static void await() throws Exception {
        synchronized (COMMON.lookup("monitor")) {
            Child.say("");
            COMMON.lookup("monitor").wait();
        }
    }

    static void occupy() throws IOException {
        Path file = Files.createTempFile("atoll", ".lock");
        ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            channel.lock();
            Child.say(server.getLocalPort() + " " + file);
            catchAll();
        }
    }

    static void resources() throws Exception {
        Child child = Child.started("Halts.occupy");
        String[] held = child.said().split(" ", 2);
        try (FileChannel channel = FileChannel.open(Path.of(held[1]), StandardOpenOption.WRITE)) {
            Check.same("the file is locked", null, channel.tryLock());
            child.isolate.halt(0);
            Check.that("and then free", channel.tryLock() != null);
        }
        Files.delete(Path.of(held[1]));
        new ServerSocket(Integer.parseInt(held[0]), 1, InetAddress.getLoopbackAddress()).close();
    }
}
