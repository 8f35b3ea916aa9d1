import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SecureDirectoryStream;
import java.nio.file.attribute.FileTime;
import java.security.SecureRandom;
import java.time.ZonedDateTime;
import java.util.Properties;
import java.util.Set;
import java.util.logging.Logger;

/** May read {@code media} and write {@code out}, in a folder that also has {@code secret}. */
public class Confined {
    static Path site;

    public static void main(String[] args) throws Exception {
        site = Path.of(args[0]);
        allowed();
        denied();
        throughLinks();
        races();
        Properties wider = new Properties();
        wider.setProperty("java.class.path", System.getProperty("java.class.path") + ":" + site);
        Check.text("a child has its creator's rights", "null", new Child(null, wider, "Confined.peek").start().said());
        Check.done();
    }

    static void peek() throws IOException {
        Child.say(ClassLoader.getSystemResourceAsStream("secret"));
    }

    static Path at(String name) {
        return site.resolve(name);
    }

    static void denies(String what, String key, Check.Action action) {
        Throwable denial = Check.raises(what, SecurityException.class, action);
        Check.that(what + " names its key: " + denial, denial != null && denial.getMessage().contains("`allow." + key));
    }

    static void allowed() throws Exception {
        Check.text("reading", "la", Files.readString(at("media/song")));
        Check.text("listing", "song", String.join(" ", at("media").toFile().list((folder, it) -> it.equals("song"))));
        Check.raises("a missing file", NoSuchFileException.class, () -> Files.readString(at("media/no/such")));
        Files.writeString(Files.createDirectories(at("out/a/b")).resolve("c"), "text");
        Files.move(at("out/a/b/c"), at("out/d"));
        Files.setLastModifiedTime(Files.copy(at("media/song"), at("out/e")), FileTime.fromMillis(0));
        Check.that("renaming and deleting", at("out/d").toFile().renameTo(at("out/f").toFile()) && Files.deleteIfExists(at("out/f")));
        Files.createSymbolicLink(at("out/link"), Path.of("new"));
        Files.writeString(at("out/link"), "through");
        Check.text("a link within its rights", "through", Files.readString(at("out/link").toRealPath()));
        Check.equal("walking", 6, Files.walk(at("out")).count());
        Check.that("the library finds its own files", new SecureRandom().nextLong() != ZonedDateTime.now().getNano()
                && Logger.getGlobal().getParent().getHandlers().length == 1);
    }

    static void denied() {
        File secret = at("secret").toFile();
        denies("a stream", "read", () -> new FileInputStream(secret));
        denies("a channel", "read", () -> Files.readString(at("secret")));
        denies("dot-dot", "read", () -> Files.readString(at("media/../secret")));
        denies("a longer name", "read", () -> Files.readString(at("media2")));
        denies("asking", "read", secret::exists);
        denies("the parent's list", "read", () -> site.toFile().list());
        denies("out of the JDK", "read", () -> new FileInputStream(System.getProperty("java.home") + "/../../../../../" + secret));
        denies("the process's memory", "read", () -> new FileInputStream("/proc/self/mem"));
        denies("writing what may be read", "write", () -> new FileOutputStream(at("media/song").toFile()));
        denies("opening for both", "write", () -> new RandomAccessFile(at("media/song").toFile(), "rw"));
        denies("deleting", "write", secret::delete);
        denies("moving in", "write", () -> secret.renameTo(at("out/stolen").toFile()));
        denies("a time stamp", "write", () -> Files.setLastModifiedTime(at("media/song"), FileTime.fromMillis(0)));
        denies("a socket", "network", () -> new ServerSocket(0, 1, InetAddress.getLoopbackAddress()));
        denies("a name", "network", () -> InetAddress.getByName("localhost"));
        denies("a process", "spawn", () -> new ProcessBuilder("true").start());
    }

    static void throughLinks() throws IOException {
        denies("a link that was there", "read", () -> Files.readString(at("media/exit")));
        Files.createSymbolicLink(at("out/up"), Path.of(".."));
        denies("a link of its own", "read", () -> Files.readString(at("out/up/secret")));
        Files.createSymbolicLink(at("out/dangling"), at("planted"));
        denies("a dangling link", "write", () -> Files.writeString(at("out/dangling"), ""));
        denies("a hard link", "write", () -> Files.createLink(at("out/hard"), at("secret")));
        Check.that("the link itself is its own", Files.exists(at("out/up"), LinkOption.NOFOLLOW_LINKS));
        denies("a link in the place of a right", "write", () -> Files.createSymbolicLink(at("later"), site));
        try (DirectoryStream<Path> media = Files.newDirectoryStream(at("media"))) {
            denies("from an open folder", "read",
                    () -> ((SecureDirectoryStream<Path>) media).newByteChannel(Path.of("../secret"), Set.of()));
        }
    }

    /** Swaps a link between the check and the use. */
    static void races() throws Exception {
        Thread swapper = new Thread(Check.logic(() -> {
            for (int turn = 0; turn < 2000; turn++) {
                Files.createSymbolicLink(at("out/next"), at(turn % 2 == 0 ? "secret" : "media/song"));
                at("out/next").toFile().renameTo(at("out/swapped").toFile());
            }
        }));
        swapper.start();
        while (swapper.isAlive()) {
            try (FileInputStream in = new FileInputStream(at("out/swapped").toFile())) {
                Check.equal("only the song is ever read", 'l', in.read());
            } catch (SecurityException | IOException refused) {
                continue;
            }
        }
    }
}
