import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.Stream;

/** A temporary folder, whose name never shows in a program's output. */
final class Scratch implements AutoCloseable {
    final Path root;

    Scratch() throws IOException {
        root = Files.createTempDirectory("atoll").toRealPath();
    }

    /** The same bytes on every run. */
    static byte[] noise(int length) {
        byte[] bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        return bytes;
    }

    Path path(String name) {
        return root.resolve(name);
    }

    String hide(Object value) {
        return String.valueOf(value).replace(root.toString(), "~");
    }

    /** Prints what the action throws, with its message. */
    void message(String label, Show.Action action) {
        try {
            action.run();
            Show.values(label, "nothing thrown");
        } catch (Throwable thrown) {
            Show.values(label, hide(thrown));
        }
    }

    @Override
    public void close() throws IOException {
        try (Stream<Path> paths = Files.walk(root)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        }
    }
}
