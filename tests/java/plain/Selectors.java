import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousServerSocketChannel;
import java.nio.channels.AsynchronousSocketChannel;
import java.nio.channels.Pipe;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.concurrent.Future;
import jdk.net.ExtendedSocketOptions;

/** Selectors, pipes, interruptible and asynchronous channels, and Unix-domain sockets. */
public class Selectors {
    static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    public static void main(String[] args) throws Exception {
        try (Selector selector = Selector.open()) {
            Show.values("idle", selector.selectNow(), selector.select(10), selector.wakeup().select());
            interrupt("select", selector::select);
            sockets(selector);
            pipes(selector);
        }
        asynchronous();
        try (Scratch scratch = new Scratch()) {
            local(scratch);
        }
    }

    static void interrupt(String label, Show.Action action) throws InterruptedException {
        Thread blocked = new Thread(() -> Show.thrown("an interrupted " + label, action));
        blocked.start();
        Thread.sleep(100);
        blocked.interrupt();
        blocked.join();
    }

    static void await(SelectionKey key, int operation) throws IOException {
        key.interestOps(operation).selector().select(ready -> Show.values("ready", ready == key, ready.readyOps()));
        key.interestOps(0);
    }

    static void sockets(Selector selector) throws Exception {
        try (ServerSocketChannel server = ServerSocketChannel.open().bind(ANY_PORT);
                SocketChannel client = SocketChannel.open(StandardProtocolFamily.INET)) {
            SelectionKey serverKey = server.configureBlocking(false).register(selector, 0);
            SelectionKey clientKey = client.configureBlocking(false).register(selector, 0);
            Show.values("no caller", server.accept());
            client.connect(server.getLocalAddress());
            await(serverKey, SelectionKey.OP_ACCEPT);
            try (SocketChannel served = server.accept()) {
                ByteBuffer buffer = ByteBuffer.allocateDirect(1 << 20);
                Show.values("connected", client.finishConnect(), client.read(buffer));
                served.write(new ByteBuffer[] {ByteBuffer.allocate(2), ByteBuffer.allocate(3)});
                await(clientKey, SelectionKey.OP_READ);
                Show.values("read", client.read(buffer));
                long unread = 0;
                for (int count; (count = client.write(buffer.clear())) > 0;) {
                    unread += count;
                }
                while (unread > 0) {
                    unread -= served.read(buffer.clear());
                }
                await(clientKey, SelectionKey.OP_WRITE);
                interrupt("read", () -> served.read(buffer.clear()));
                await(clientKey, SelectionKey.OP_READ);
                Show.values("the end", served.isOpen(), client.read(buffer));
            }
        }
    }

    static void pipes(Selector selector) throws Exception {
        Pipe pipe = Pipe.open();
        SelectionKey key = pipe.source().configureBlocking(false).register(selector, 0);
        Show.values("a pipe", pipe.source().read(ByteBuffer.allocate(9)), pipe.sink().write(ByteBuffer.allocate(4)));
        await(key, SelectionKey.OP_READ);
        interrupt("write", () -> {
            while (true) {
                pipe.sink().write(ByteBuffer.allocate(100_000));
            }
        });
        pipe.source().close();
    }

    static void asynchronous() throws Exception {
        try (var server = AsynchronousServerSocketChannel.open().bind(ANY_PORT);
                var client = AsynchronousSocketChannel.open()) {
            Future<AsynchronousSocketChannel> accepted = server.accept();
            client.connect(server.getLocalAddress()).get();
            try (AsynchronousSocketChannel served = accepted.get()) {
                Future<Integer> read = served.read(ByteBuffer.allocate(9));
                Show.values("asynchronous", client.write(ByteBuffer.allocate(6)).get(), read.get());
            }
        }
    }

    static void local(Scratch scratch) throws IOException {
        UnixDomainSocketAddress address = UnixDomainSocketAddress.of(scratch.path("socket"));
        Show.message("no listener", () -> SocketChannel.open(address).close());
        UnixDomainSocketAddress tooLong = UnixDomainSocketAddress.of(scratch.path("x".repeat(200)));
        Show.message("a long path", () -> SocketChannel.open(tooLong).close());
        try (ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(address);
                SocketChannel client = SocketChannel.open(address);
                SocketChannel served = server.accept()) {
            Show.values("local", client.write(ByteBuffer.allocate(7)), served.read(ByteBuffer.allocate(9)),
                    scratch.hide(served.getLocalAddress()), served.getRemoteAddress(),
                    served.getOption(ExtendedSocketOptions.SO_PEERCRED));
        }
    }
}
