import java.io.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.nio.file.attribute.*;
import java.util.*;
import java.util.stream.Stream;

/** Files, through streams, readers and paths. */
public class FileUses extends Opened {
    final Scratch scratch = new Scratch();
    final Path log = scratch.path("log");
    final File data = scratch.path("data").toFile();
    final OutputStream stream = new BufferedOutputStream(new FileOutputStream(data));
    final InputStream input = new FileInputStream(data);
    final Writer writer = Files.newBufferedWriter(log);
    final BufferedReader reader = Files.newBufferedReader(log);
    final PrintWriter printer = new PrintWriter(scratch.path("printed").toFile(), StandardCharsets.UTF_16);
    final RandomAccessFile random = new RandomAccessFile(scratch.path("random").toFile(), "rw");

    FileUses() throws IOException {
    }

    @Override
    void use() throws Exception {
        stream.write(Scratch.noise(20_000));
        stream.flush();
        writer.append("line ").append(String.valueOf(data.length())).append(" \u20ac\n").flush();
        printer.printf("%,d \ud83d", 1_000_000).print('\ude00');
        printer.flush();
        random.writeUTF("at " + random.length());
        Show.values("kept", input.readAllBytes().length, reader.readLine(), Files.size(log), random.getChannel().size(),
                data.toPath().getFileName(), log.toString().length() > 3, log.getNameCount() > 1, log.toUri().getScheme());

        streams(scratch.path("fresh").toFile());
        paths(Files.createTempDirectory(scratch.root, "inner"));
    }

    void streams(File file) throws IOException {
        try (DataOutputStream out = new DataOutputStream(new FileOutputStream(file))) {
            out.writeUTF("text");
        }
        try (FileWriter out = new FileWriter(file, true)) {
            out.write("\nkey = value\n");
        }
        Properties properties = new Properties();
        try (FileReader in = new FileReader(file); Scanner scanner = new Scanner(file)) {
            properties.load(in);
            Show.values("read", properties.get("key"), scanner.nextLine().length(), file.getCanonicalFile().getName());
        }
        File temporary = File.createTempFile("scope", null, file.getParentFile());
        temporary.deleteOnExit();
        Show.values("deleted", temporary.delete(), file.getParentFile().list().length);
        Show.thrown("missing", () -> new FileInputStream(temporary));
    }

    void paths(Path folder) throws IOException {
        Path file = Files.write(Files.createDirectories(folder.resolve("a/b")).resolve("c.txt"), List.of("x", "y"));
        Files.move(Files.copy(file, folder.resolve("copy")), folder.resolve("moved"));
        Files.createSymbolicLink(folder.resolve("link"), file);
        Files.setLastModifiedTime(file, FileTime.fromMillis(1000));
        PosixFileAttributes attributes = Files.readAttributes(file, PosixFileAttributes.class);
        Show.values("attributes", attributes.lastModifiedTime(), attributes.owner().equals(Files.getOwner(folder)),
                Files.getAttribute(file, "size"), Files.getFileStore(file).getTotalSpace() > 0,
                Files.probeContentType(file), Files.isSameFile(file, folder.resolve("link").toRealPath()));
        try (Stream<Path> all = Files.walk(folder); Stream<String> lines = Files.lines(file);
                DirectoryStream<Path> matches = Files.newDirectoryStream(folder, "m*")) {
            Show.values("listed", all.count(), lines.toList(), matches.iterator().next().getFileName());
        }
        Show.thrown("missing", () -> Files.readString(folder.resolve("missing")));
    }

    @Override
    void close() throws IOException {
        for (Closeable opened : List.of(stream, input, writer, reader, printer, random)) {
            opened.close();
        }
        scratch.close();
    }

    public static void main(String[] args) throws Exception {
        new FileUses().useTwice();
    }
}
