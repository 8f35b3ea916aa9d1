import java.io.FileInputStream;
import java.lang.ref.Cleaner;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.Pipe;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.Deflater;
import java.util.zip.ZipFile;
import javax.realtime.LTMemory;

/** Opens things in a scope and never closes them, under limits that a few rounds would reach. No collector runs. */
public class Dropping {
    static final LTMemory SCOPE = new LTMemory(1 << 20);
    static final Cleaner CLEANER = Cleaner.create();
    static final StringBuilder ORDER = new StringBuilder(16);
    static final String JAR = System.getProperty("java.home") + "/lib/jrt-fs.jar";

    static final class Finalized {
        @Override
        @SuppressWarnings("deprecation")
        protected void finalize() {
            ORDER.append("finalized ");
        }
    }

    public static void main(String[] args) {
        Check.realtime(() -> {
            drops("a stream", () -> new FileInputStream(JAR).read());
            drops("a file channel", () -> FileChannel.open(Path.of(JAR)).map(FileChannel.MapMode.READ_ONLY, 0, 16));
            drops("a datagram socket", () -> new DatagramSocket(0, InetAddress.getLoopbackAddress()));
            drops("a server socket", () -> new ServerSocket(0, 1, InetAddress.getLoopbackAddress()));
            drops("a socket channel", SocketChannel::open);
            drops("a selector", Selector::open);
            drops("a pipe", Pipe::open);
            drops("a listing", () -> Files.list(Path.of(JAR).getParent()));
            drops("a zip file", () -> new ZipFile(JAR).size());
            drops("a direct buffer", () -> ByteBuffer.allocateDirect(1 << 20));
            drops("a deflater", Deflater::new);

            SCOPE.enter(() -> {
                CLEANER.register(new Object(), () -> ORDER.append("never ")).clean();
                ORDER.setLength(0);
                CLEANER.register(new Object(), () -> ORDER.append("clean"));
                new Finalized();
            });
            Check.text("cleaners run once, after finalizers", "finalized clean", ORDER);
        });
        Check.done();
    }

    static void drops(String what, Check.Action opening) {
        Runnable logic = Check.logic(opening);
        for (int round = 0; round < 50; round++) {
            SCOPE.enter(logic);
        }
        Check.equal(what, 0, SCOPE.memoryConsumed());
    }
}
