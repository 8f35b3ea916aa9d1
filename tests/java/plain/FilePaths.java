import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardWatchEventKinds.ENTRY_CREATE;

import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SecureDirectoryStream;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.time.Instant;
import java.util.Arrays;
import java.util.stream.Stream;

/** The paths, attributes, listings and watchers of java.nio.file. */
public class FilePaths {
    public static void main(String[] args) throws Exception {
        try (Scratch scratch = new Scratch()) {
            Path file = Files.write(scratch.path("file"), Scratch.noise(150_000));
            attributes(file);
            links(scratch, file);
            failures(scratch, file);
            listings(Files.createDirectories(scratch.path("many/files")));
            watching(scratch);
        }
        Path object = FileSystems.getFileSystem(URI.create("jrt:/"))
                .getPath("modules/java.base/java/lang/Object.class");
        Show.values("the image", Arrays.hashCode(Files.readAllBytes(object)),
                Arrays.hashCode(Object.class.getResourceAsStream("Object.class").readAllBytes()));
    }

    static void attributes(Path file) throws IOException {
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-----"));
        Files.setLastModifiedTime(file, FileTime.from(Instant.ofEpochSecond(1_000_000_000, 123_456_789)));
        Files.setOwner(file, Files.getOwner(file));
        Path copy = Files.copy(file, file.resolveSibling("copy"), COPY_ATTRIBUTES);
        for (Path path : new Path[] {file, copy}) {
            PosixFileAttributes read = Files.readAttributes(path, PosixFileAttributes.class);
            Show.values("attributes", read.size(), read.lastModifiedTime(), read.owner(), read.group(),
                    PosixFilePermissions.toString(read.permissions()), Files.isExecutable(path),
                    read.creationTime().equals(read.lastModifiedTime()));
        }
        Show.values("copy", Files.mismatch(file, copy), Files.isSameFile(file, copy), Files.getFileStore(file).type(),
                Files.getFileStore(file).getTotalSpace() > 0);
        UserPrincipalLookupService accounts = file.getFileSystem().getUserPrincipalLookupService();
        Show.values("accounts", accounts.lookupPrincipalByName("root"), accounts.lookupPrincipalByGroupName("root"));
        Show.message("no such user", () -> accounts.lookupPrincipalByName("no such user"));
        // Not every file system has these, but both VMs use the same one.
        Show.thrown("extended attributes", () -> {
            Files.setAttribute(copy, "user:depth", new byte[] {4, 2});
            Show.values("extended", Files.getAttribute(copy, "user:depth"),
                    Files.readAttributes(copy, "user:*").keySet());
        });
    }

    static void links(Scratch scratch, Path file) throws IOException {
        Path soft = Files.createSymbolicLink(scratch.path("soft"), file.getFileName());
        Path hard = Files.move(Files.createLink(scratch.path("first"), file), scratch.path("hard"), ATOMIC_MOVE);
        Show.values("links", Files.readSymbolicLink(soft), scratch.hide(soft.toRealPath()),
                Files.isSameFile(soft, hard), Files.getAttribute(hard, "unix:nlink"),
                Files.isRegularFile(soft, NOFOLLOW_LINKS));
        scratch.message("not following", () -> Files.newInputStream(soft, NOFOLLOW_LINKS).close());
        scratch.message("no link", () -> Files.readSymbolicLink(file));
    }

    static void failures(Scratch scratch, Path file) {
        scratch.message("missing", () -> Files.size(scratch.path("missing")));
        scratch.message("exists", () -> Files.createFile(file));
        scratch.message("not empty", () -> Files.delete(scratch.root));
        scratch.message("no folder", () -> Files.list(file).close());
        scratch.message("no file", () -> Files.readAllBytes(scratch.root));
        scratch.message("through a file", () -> Files.createDirectory(file.resolve("inner")));
    }

    static void listings(Path folder) throws IOException {
        for (int i = 0; i < 150; i++) {
            Files.createFile(folder.resolve(i + "-long-name".repeat(10)));
        }
        try (Stream<Path> paths = Files.list(folder)) {
            Show.values("listed", paths.distinct().count());
        }
        try (var secure = (SecureDirectoryStream<Path>) Files.newDirectoryStream(folder.getParent())) {
            secure.move(Path.of("files"), secure, Path.of("moved"));
            try (SecureDirectoryStream<Path> inner = secure.newDirectoryStream(Path.of("moved"))) {
                for (Path path : inner) {
                    inner.deleteFile(path.getFileName());
                }
            }
            secure.deleteDirectory(Path.of("moved"));
            Show.values("emptied", secure.iterator().hasNext());
        }
    }

    static void watching(Scratch scratch) throws IOException, InterruptedException {
        try (WatchService watcher = scratch.root.getFileSystem().newWatchService()) {
            WatchKey key = scratch.root.register(watcher, ENTRY_CREATE);
            Files.createFile(scratch.path("watched"));
            watcher.take().pollEvents().forEach(event -> Show.values("event", event.kind(), event.context()));
            key.cancel();
        }
    }
}
