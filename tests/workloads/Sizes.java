import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.isolate.Isolate;
import javax.isolate.Link;
import javax.isolate.LinkMessage;
import javax.realtime.LTMemory;
import javax.realtime.RealtimeThread;

/**
 * Scaling: does one kind of work at a given size, and prints its time and the growth of the process's memory.
 *
 * Usage: Sizes (classes | methods | heap | isolates | scopes | line) SIZE. The first two read SIZE.jar in the
 * working folder, which "Sizes jar SIZE" writes.
 */
public class Sizes {
    public static void main(String[] args) throws Exception {
        int size = Integer.parseInt(args[1]);
        Path jar = Path.of(size + ".jar");
        switch (args[0]) {
            case "jar" -> writeJar(jar, size);
            case "child" -> idle();
            case "classes" -> measure(() -> load(jar, "Small", size));
            case "methods" -> measure(() -> load(jar, "Large", 1));
            case "heap" -> measure(() -> fill(size));
            case "isolates" -> measure(() -> startIsolates(size));
            case "scopes" -> nestScopes(size);
            case "line" -> measure(() -> printLine(size));
            default -> throw new IllegalArgumentException(args[0]);
        }
    }

    /** Afterwards it halts the isolates that the work has started. */
    static void measure(Callable<?> work) throws Exception {
        long before = kib("VmRSS"), start = System.nanoTime();
        work.call();
        long micros = (System.nanoTime() - start) / 1000;
        System.err.println("micros=" + micros + " kib=" + (kib("VmHWM") - before));
        for (Isolate other : Isolate.getIsolates()) {
            if (!other.equals(Isolate.currentIsolate())) {
                other.halt(0);
            }
        }
    }

    static long kib(String field) throws IOException {
        String status = Files.readString(Path.of("/proc/self/status"));
        int start = status.indexOf(field) + field.length() + 1;
        return Long.parseLong(status.substring(start, status.indexOf("kB", start)).strip());
    }

    static Object load(Path jar, String prefix, int count) throws Exception {
        ClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()});
        for (int i = 0; i < count; i++) {
            Class.forName(prefix + i, true, loader);
        }
        return loader;
    }

    static Object fill(int mebibytes) {
        byte[][] live = new byte[mebibytes << 10][];
        Arrays.setAll(live, i -> new byte[1000]);
        return live;
    }

    static Object startIsolates(int count) throws Exception {
        Link[] links = new Link[count];
        for (int i = 0; i < count; i++) {
            Isolate child = new Isolate("Sizes", "child", "0");
            links[i] = Link.newLink(child, Isolate.currentIsolate());
            child.start(links[i]);
            links[i].receive();
        }
        return links;
    }

    static void idle() throws Exception {
        Isolate.getLinks()[0].send(LinkMessage.newStringMessage("running"));
        Thread.sleep(Long.MAX_VALUE);
    }

    static void nestScopes(int depth) throws Exception {
        RealtimeThread thread = new RealtimeThread(null, null, null, null, null, () -> descend(depth));
        measure(() -> {
            thread.start();
            thread.join();
            return thread;
        });
    }

    static void descend(int depth) {
        if (depth > 0) {
            new LTMemory(256).enter(() -> descend(depth - 1));
        }
    }

    static Object printLine(int mebibytes) {
        byte[] piece = "x".repeat(1024).getBytes();
        for (int i = 0; i < mebibytes << 10; i++) {
            System.out.write(piece, 0, piece.length);
        }
        System.out.println();
        return piece;
    }

    /** So many classes of one method, and one class with so many methods. */
    static void writeJar(Path jar, int size) throws IOException {
        try (ZipOutputStream out = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(jar)))) {
            for (int i = 0; i <= size; i++) {
                String name = i < size ? "Small" + i : "Large0";
                out.putNextEntry(new ZipEntry(name + ".class"));
                out.write(classFile(name, i < size ? 1 : size));
            }
        }
    }

    /** A class whose methods are all static and only return. */
    static byte[] classFile(String name, int methods) throws IOException {
        final int utf8 = 1, classInfo = 7, firstMethodName = 7;
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        writeShorts(out, 0xCAFE, 0xBABE, 0, 61, firstMethodName + methods);
        String[] texts = {name, "java/lang/Object", "()V", "Code"};
        for (String text : texts) {
            out.write(utf8);
            out.writeUTF(text);
        }
        out.write(new byte[] {classInfo, 0, 1, classInfo, 0, 2});
        for (int i = 0; i < methods; i++) {
            out.write(utf8);
            out.writeUTF("m" + i);
        }
        writeShorts(out, 0x21, 5, 6, 0, 0, methods);
        for (int i = 0; i < methods; i++) {
            // Flags, name and descriptor; one attribute of 13 bytes; no stack and no locals; one byte of code.
            writeShorts(out, 0x9, firstMethodName + i, 3, 1, 4, 0, 13, 0, 0, 0, 1);
            out.write(0xB1);
            writeShorts(out, 0, 0);
        }
        writeShorts(out, 0);
        return bytes.toByteArray();
    }

    static void writeShorts(DataOutputStream out, int... values) throws IOException {
        for (int value : values) {
            out.writeShort(value);
        }
    }
}
