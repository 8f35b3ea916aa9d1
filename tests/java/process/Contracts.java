import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** Answers the question in its first argument about the process that it runs in. It works in the current folder. */
public class Contracts {
    public static void main(String[] args) throws Exception {
        System.out.println(switch (args[0]) {
            case "status" -> shell("exit 3");
            case "descriptor" -> "the child has it: " + (shell("test -e /dev/fd/7") == 0) + ", and we have it: "
                    + new File("/dev/fd/7").exists();
            case "terminate" -> terminate();
            case "close" -> closeOutput();
            case "size" -> size();
            case "appends" -> appends();
            case "signals" -> signals(Arrays.copyOfRange(args, 1, args.length));
            case "mappings" -> mappingsOfThreads();
            case "exhaustion" -> exhaustion();
            case "partial" -> partialRead();
            case "pipe" -> largePipe();
            case "huge" -> hugePages();
            default -> throw new IllegalArgumentException(args[0]);
        });
    }

    static int shell(String command) throws Exception {
        return new ProcessBuilder("sh", "-c", command).start().waitFor();
    }

    /** Reads on past the top of the process's first stack, where the file has a hole that cannot be read. */
    static String partialRead() throws IOException {
        String stack = Files.readAllLines(Path.of("/proc/self/maps")).stream()
                .filter(line -> line.endsWith("[stack]")).findFirst().orElseThrow();
        long top = Long.parseLong(stack.split("[- ]")[1], 16);
        try (FileChannel memory = FileChannel.open(Path.of("/proc/self/mem"))) {
            return memory.read(ByteBuffer.allocateDirect(128 << 10), top - (64 << 10)) + " bytes";
        }
    }

    /** The child makes its pipe as large as Linux allows, fills most of it in one write, and ends. */
    static String largePipe() throws Exception {
        String script = "fcntl(STDOUT, 1031, 1 << 20); syswrite(STDOUT, (q(x) x 999 . qq(\\n)) x 900)";
        return "status " + new ProcessBuilder("perl", "-e", script).inheritIO().start().waitFor();
    }

    static String terminate() throws Exception {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("the hook ran")));
        shell("kill " + ProcessHandle.current().pid());
        Thread.sleep(Long.MAX_VALUE);
        return "not reached";
    }

    /** The reader of standard output makes a file once it has seen the end. */
    static String closeOutput() throws InterruptedException {
        System.out.println("closing");
        System.out.close();
        for (int attempt = 0; attempt < 2000 && !new File("seen").exists(); attempt++) {
            Thread.sleep(10);
        }
        System.err.println("the reader has seen the end: " + new File("seen").exists());
        return "not printed";
    }

    static String size() {
        try (OutputStream out = new FileOutputStream("large")) {
            for (int i = 0; i < 20_000; i++) {
                out.write(new byte[100]);
            }
            return "no limit";
        } catch (IOException e) {
            return e.getMessage() + " at " + new File("large").length();
        }
    }

    /** A stream, a channel and a gathering channel append long records to one file. */
    static String appends() throws Exception {
        int size = 300_000;
        Path file = Files.write(Path.of("log"), new byte[0]);
        List<Thread> writers = new ArrayList<>();
        for (int way = 0; way < 3; way++) {
            byte[] record = new byte[size];
            Arrays.fill(record, (byte) way);
            writers.add(new Thread(() -> append(file, record)));
        }
        writers.forEach(Thread::start);
        for (Thread writer : writers) {
            writer.join();
        }
        byte[] all = Files.readAllBytes(file);
        int torn = 0;
        for (int at = 0; at < all.length; at += size) {
            torn += Arrays.equals(all, at, at + size - 1, all, at + 1, at + size) ? 0 : 1;
        }
        return torn + " of " + all.length / size + " are torn";
    }

    static void append(Path file, byte[] record) {
        int half = record.length / 2;
        try (OutputStream stream = new FileOutputStream(file.toFile(), true);
                FileChannel channel = FileChannel.open(file, StandardOpenOption.APPEND)) {
            for (int i = 0; i < 30; i++) {
                switch (record[0]) {
                    case 0 -> stream.write(record);
                    case 1 -> channel.write(ByteBuffer.wrap(record));
                    default -> channel.write(new ByteBuffer[] {
                        ByteBuffer.wrap(record, 0, half), ByteBuffer.wrap(record, half, half)});
                }
            }
        } catch (IOException e) {
            throw new AssertionError(e);
        }
    }

    /** Each name with its number, and whether it may be handled. `javac` warns of any direct use of these classes. */
    static List<String> signals(String[] names) throws Exception {
        Class<?> signal = Class.forName("sun.misc.Signal");
        Class<?> handler = Class.forName("sun.misc.SignalHandler");
        List<String> answers = new ArrayList<>();
        for (String name : names) {
            String answer = name;
            try {
                Object named = signal.getConstructor(String.class).newInstance(name);
                answer += " " + signal.getMethod("getNumber").invoke(named);
                signal.getMethod("handle", signal, handler).invoke(null, named, handler.getField("SIG_IGN").get(null));
            } catch (ReflectiveOperationException e) {
                answer += " refused";
            }
            answers.add(answer);
        }
        return answers;
    }

    static Thread idler() {
        Thread thread = new Thread(() -> {
            while (!Thread.interrupted()) {
                LockSupport.park();
            }
        });
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    static int mappings() throws IOException {
        return Files.readAllLines(Path.of("/proc/self/maps")).size();
    }

    /** The mappings that a thread adds, rounded down. */
    static int mappingsOfThreads() throws Exception {
        int before = mappings();
        for (int i = 0; i < 1000; i++) {
            idler();
        }
        return (mappings() - before) / 1000;
    }

    /** Takes threads until there are no more, and then goes on working. */
    static String exhaustion() throws Exception {
        List<Thread> threads = new ArrayList<>();
        try {
            while (true) {
                threads.add(idler());
            }
        } catch (OutOfMemoryError e) {
            String text = "text".repeat(1 << 20) + threads.isEmpty();
            threads.forEach(Thread::interrupt);
            return text.length() + " after " + e.getMessage();
        }
    }

    /** Whether each anonymous mapping of 8 GiB or more, which is part of the isolate's range, has declined huge pages. */
    static String hugePages() throws IOException {
        List<Boolean> declined = new ArrayList<>();
        long kib = 0;
        for (String line : Files.readAllLines(Path.of("/proc/self/smaps"))) {
            if (line.startsWith("Size:")) {
                kib = Long.parseLong(line.replaceAll("\\D", ""));
            } else if (line.startsWith("VmFlags:") && kib >= 8 << 20) {
                declined.add(line.contains(" nh"));
            }
        }
        return declined.stream().distinct().toList().toString();
    }
}
