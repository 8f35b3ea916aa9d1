import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** Connects through a link that leads by turns to its own socket in {@code out}, and to one that it has no right to. */
public class SwappedSocket {
    public static void main(String[] args) throws Exception {
        Path site = Path.of(args[0]);
        Path link = site.resolve("out/link");
        ServerSocketChannel own = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
        own.bind(UnixDomainSocketAddress.of(site.resolve("out/own"))).configureBlocking(false);

        Thread swapper = new Thread(Check.logic(() -> {
            for (int turn = 1; ; turn++) {
                Path next = site.resolve("out/next");
                Files.createSymbolicLink(next, site.resolve(turn % 2 == 0 ? "forbidden" : "out/own"));
                next.toFile().renameTo(link.toFile());
            }
        }));
        swapper.setDaemon(true);
        swapper.start();

        for (int connections = 0; connections < 1000;) {
            try (SocketChannel client = SocketChannel.open(UnixDomainSocketAddress.of(link));
                    SocketChannel accepted = own.accept()) {
                Check.that("only its own socket is reached", client.isConnected() && accepted != null);
                connections++;
            } catch (SecurityException | IOException refused) {
                continue;
            }
        }
        Check.done();
    }
}
