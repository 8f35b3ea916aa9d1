import java.io.*;
import java.net.*;
import java.nio.ByteBuffer;
import java.nio.channels.*;
import java.util.List;

/** Sockets, their channels and selectors, on loopback. */
public class SocketUses extends Opened {
    final InetAddress loopback = InetAddress.getLoopbackAddress();
    final DatagramSocket udp = new DatagramSocket(0, loopback);
    final DatagramSocket unbound = new DatagramSocket(null);
    final DatagramPacket reused = new DatagramPacket(new byte[8], 8);
    final ServerSocket server = new ServerSocket(0, 4, loopback);
    final Socket client = new Socket(loopback, server.getLocalPort());
    final Socket accepted = server.accept();
    final Selector selector = Selector.open();
    final DatagramChannel channel = DatagramChannel.open().bind(new InetSocketAddress(loopback, 0));
    final ServerSocketChannel listener = ServerSocketChannel.open().bind(new InetSocketAddress(loopback, 0));

    SocketUses() throws IOException {
    }

    @Override
    void use() throws Exception {
        if (!unbound.isBound()) {
            unbound.bind(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0));
        }
        unbound.connect(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), udp.getLocalPort());
        datagrams(unbound, udp);
        unbound.disconnect();
        datagrams(udp, udp);
        unbound.send(new DatagramPacket(new byte[3], 3, loopback, udp.getLocalPort()));
        udp.receive(reused);
        Show.values("reused", reused.getLength(), reused.getPort() == unbound.getLocalPort());
        try (DatagramSocket fresh = new DatagramSocket(0, InetAddress.getByName("localhost"))) {
            datagrams(fresh, udp);
            datagrams(udp, fresh);
        }

        streams(client, accepted);
        try (Socket fresh = new Socket("localhost", server.getLocalPort()); Socket other = server.accept()) {
            streams(fresh, other);
        }

        select(selector, channel);
        try (Selector fresh = Selector.open(); DatagramChannel other = DatagramChannel.open()) {
            select(fresh, other.bind(new InetSocketAddress(loopback, 0)));
        }
        try (SocketChannel near = SocketChannel.open(listener.getLocalAddress()); SocketChannel far = listener.accept()) {
            streams(near.socket(), far.socket());
        }
        Show.values("names", NetworkInterface.getByInetAddress(loopback).isLoopback(), loopback.getHostName(),
                URI.create("http://localhost/a%20b?c").toURL().getPath(), URLEncoder.encode("a b", "UTF-8"));
    }

    void datagrams(DatagramSocket from, DatagramSocket to) throws IOException {
        from.send(new DatagramPacket(new byte[] {4, 5}, 2, loopback, to.getLocalPort()));
        DatagramPacket packet = new DatagramPacket(new byte[8], 8);
        to.setSoTimeout(60_000);
        to.receive(packet);
        Show.values("datagram", packet.getLength(), packet.getPort() == from.getLocalPort(), packet.getAddress());
    }

    static void streams(Socket from, Socket to) throws IOException {
        from.setTcpNoDelay(true);
        new PrintStream(from.getOutputStream(), true).println("over TCP");
        Show.values("stream", new BufferedReader(new InputStreamReader(to.getInputStream())).readLine());
        to.setSoTimeout(1);
        Show.thrown("silence", () -> to.getInputStream().read());
        to.setSoTimeout(0);
    }

    void select(Selector with, DatagramChannel of) throws IOException {
        SelectionKey key = of.configureBlocking(false).register(with, SelectionKey.OP_READ);
        of.send(ByteBuffer.wrap(new byte[3]), new InetSocketAddress(loopback, of.socket().getLocalPort()));
        Show.values("selected", with.select(), with.selectedKeys().remove(key), with.select(ready -> { }));
        Show.values("received", of.receive(ByteBuffer.allocate(8)).equals(of.getLocalAddress()));
        key.interestOps(0).cancel();
        Show.values("cancelled", with.wakeup().selectNow(), with.keys().size());
    }

    @Override
    void close() throws IOException {
        for (Closeable opened : List.of(udp, unbound, server, client, accepted, selector, channel, listener)) {
            opened.close();
        }
    }

    public static void main(String[] args) throws Exception {
        new SocketUses().useTwice();
    }
}
