import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.TreeSet;

/** The files and streams of java.io. */
public class FileStreams {
    public static void main(String[] args) throws IOException {
        try (Scratch scratch = new Scratch()) {
            streams(scratch);
            randomAccess(scratch);
            names(scratch);
            String prefix = "x".repeat(400);
            Show.values("a name cut to fit", File.createTempFile(prefix, "", scratch.root.toFile()).getName().length());
        }
        Show.values("standard input", System.in.available(), System.in.read(), System.in.readAllBytes(),
                System.console(), System.inheritedChannel(), FileDescriptor.in.valid());
        System.in.close();
        Show.message("closed standard input", () -> new FileInputStream(FileDescriptor.in).read());
    }

    static void streams(Scratch scratch) throws IOException {
        File file = scratch.path("stream").toFile();
        byte[] noise = Scratch.noise(200_000);
        try (FileOutputStream out = new FileOutputStream(file)) {
            out.write(noise, 0, noise.length - 1);
            out.getFD().sync();
            Show.message("bad bounds", () -> out.write(noise, 1, noise.length));
            Show.thrown("no array", () -> out.write(null, 0, 1));
        }
        try (FileOutputStream out = new FileOutputStream(file, true)) {
            Show.values("append position", out.getChannel().position());
            out.write(noise[noise.length - 1]);
        }
        FileInputStream in = new FileInputStream(file);
        byte[] copy = new byte[noise.length + 10];
        Show.values("one read", in.available(), in.read(copy), Arrays.mismatch(noise, copy), in.read(), in.read(copy));
        Show.values("skips", in.skip(-5), in.read(), in.readAllBytes(), in.skip(9), in.available(),
                in.read(copy, 0, 0));
        Show.message("before the start", () -> in.skip(-1_000_000));
        in.close();
        in.close();
        Show.message("closed", in::read);
        scratch.message("missing", () -> new FileInputStream(scratch.path("missing").toFile()).close());
        scratch.message("a folder", () -> new FileInputStream(scratch.root.toFile()).close());
        scratch.message("through a file", () -> new FileOutputStream(new File(file, "inner")).close());
        try (FileOutputStream full = new FileOutputStream("/dev/full")) {
            Show.message("a full device", () -> full.write(1));
        }
    }

    static void randomAccess(Scratch scratch) throws IOException {
        File name = scratch.path("random").toFile();
        try (RandomAccessFile file = new RandomAccessFile(name, "rwd")) {
            file.writeUTF("r\u00e9cif");
            file.seek(100);
            file.writeLong(-2);
            Show.values("written", file.length(), file.getFilePointer());
            file.setLength(104);
            Show.values("shortened", file.length(), file.getFilePointer(), file.read());
            file.seek(0);
            Show.values("read back", file.readUTF().equals("r\u00e9cif"), file.skipBytes(92), file.readInt());
            Show.message("a negative length", () -> file.setLength(-1));
        }
        try (RandomAccessFile file = new RandomAccessFile(name, "r")) {
            Show.message("read-only", () -> file.write(1));
        }
    }

    static void names(Scratch scratch) throws IOException {
        File folder = scratch.path("a/b").toFile();
        File file = new File(folder, ".file");
        Show.values("making", folder.mkdir(), folder.mkdirs(), file.createNewFile(), file.createNewFile());
        scratch.message("making in nowhere", () -> scratch.path("no/file").toFile().createNewFile());
        Show.values("kinds", file.isFile(), file.isHidden(), folder.isDirectory(), new File(file, "x").exists());
        Show.values("times", file.setLastModified(1_234_567_890_123L), file.lastModified(), file.length());
        Show.values("rights", file.canExecute(), file.setExecutable(true, false), file.canExecute(), file.setReadOnly(),
                file.setReadable(false, false), new TreeSet<>(Files.getPosixFilePermissions(file.toPath())));
        File moved = new File(folder, "moved");
        Show.values("moving", file.renameTo(moved), file.renameTo(moved), folder.list(), moved.list());
        Files.createSymbolicLink(scratch.path("link"), Path.of("a/b"));
        Files.createSymbolicLink(scratch.path("loop"), Path.of("loop"));
        for (String name : new String[] {"link/moved", "link/..", "link/no/../such/./file", "link/moved/x", "loop",
            "loop/x", "x".repeat(300)}) {
            File roundabout = new File(scratch.root + "/" + name);
            scratch.message("canonical", () -> Show.values(name, scratch.hide(roundabout.getCanonicalPath())));
        }
        Show.values("space", folder.getTotalSpace() >= folder.getUsableSpace(), file.getFreeSpace());
        Show.values("deleting", folder.delete(), moved.delete(), moved.delete(), folder.delete());
    }
}
