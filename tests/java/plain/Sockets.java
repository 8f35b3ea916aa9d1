import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Arrays;
import java.util.concurrent.FutureTask;
import jdk.net.ExtendedSocketOptions;

/** The TCP and UDP sockets of java.net, on loopback. */
public class Sockets {
    static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    public static void main(String[] args) throws Exception {
        NetworkInterface loopback = NetworkInterface.getByInetAddress(LOOPBACK);
        Show.values("loopback", loopback, loopback.isUp(), loopback.isLoopback(), loopback.getMTU(),
                loopback.getHardwareAddress(), loopback.getInterfaceAddresses(), InetAddress.getAllByName("localhost"),
                loopback.equals(NetworkInterface.getByIndex(loopback.getIndex())), NetworkInterface.getByName("none"));
        try (ServerSocket server = new ServerSocket(0, 5, LOOPBACK)) {
            exchange(server);
            failures(server);
            closeDuring("accept", server, server::accept);
        }
        datagrams();
    }

    /** Closes what another thread is blocked on, or is about to be. */
    static void closeDuring(String label, AutoCloseable target, Show.Action action) throws Exception {
        Thread blocked = new Thread(() -> {
            try {
                action.run();
            } catch (Throwable thrown) {
                Show.values("closed during " + label, thrown.getClass());
            }
        });
        blocked.start();
        Thread.sleep(100);
        target.close();
        blocked.join();
    }

    static void exchange(ServerSocket server) throws Exception {
        try (Socket client = new Socket(LOOPBACK, server.getLocalPort()); Socket served = server.accept()) {
            Show.values("ends", served.getInetAddress(), served.getPort() == client.getLocalPort());
            client.setTcpNoDelay(true);
            client.setSoLinger(true, 3);
            client.setSendBufferSize(8192);
            client.setOption(ExtendedSocketOptions.TCP_KEEPCOUNT, 4);
            Show.values("options", client.getTcpNoDelay(), client.getSoLinger(), served.getSoLinger(),
                    client.getSendBufferSize(), client.getOption(ExtendedSocketOptions.TCP_KEEPCOUNT));
            byte[] noise = Scratch.noise(300_000);
            FutureTask<byte[]> received = new FutureTask<>(served.getInputStream()::readAllBytes);
            new Thread(received).start();
            client.getOutputStream().write(noise);
            client.shutdownOutput();
            Show.values("received", Arrays.equals(noise, received.get()));
            served.getOutputStream().write(new byte[] {1, 2, 3});
            Show.values("answer", client.getInputStream().read(), client.getInputStream().available(),
                    client.getInputStream().skip(2));
            client.setSoTimeout(20);
            Show.message("silence", client.getInputStream()::read);
            client.setSoTimeout(0);
            closeDuring("read", client, client.getInputStream()::read);
        }
    }

    static void failures(ServerSocket server) throws IOException {
        Show.message("in use", () -> new ServerSocket(server.getLocalPort(), 5, LOOPBACK).close());
        try (Socket deaf = new Socket(); Socket client = new Socket()) {
            deaf.bind(new InetSocketAddress(LOOPBACK, 0));
            Show.message("refused", () -> new Socket(LOOPBACK, deaf.getLocalPort()).close());
            Show.message("refused in time", () -> client.connect(deaf.getLocalSocketAddress(), 60_000));
        }
        try (Socket client = new Socket(LOOPBACK, server.getLocalPort())) {
            try (Socket served = server.accept()) {
                served.setSoLinger(true, 0);
            }
            Show.message("reset", client.getInputStream()::read);
            Show.message("broken", () -> client.getOutputStream().write(1));
        }
        server.setSoTimeout(20);
        Show.message("no caller", server::accept);
        server.setSoTimeout(0);
    }

    static void datagrams() throws Exception {
        try (DatagramSocket from = new DatagramSocket(0, LOOPBACK);
                DatagramSocket to = new DatagramSocket(0, LOOPBACK)) {
            DatagramPacket packet = new DatagramPacket(new byte[4], 4);
            for (int length : new int[] {3, 0, 9}) {
                from.send(new DatagramPacket(Scratch.noise(length), length, to.getLocalSocketAddress()));
                to.receive(packet);
                Show.values("datagram", packet.getLength(), packet.getData(),
                        packet.getSocketAddress().equals(from.getLocalSocketAddress()));
            }
            Show.message("too long", () -> from.send(new DatagramPacket(new byte[70_000], 70_000,
                    to.getLocalSocketAddress())));
            from.connect(to.getLocalSocketAddress());
            to.send(packet);
            from.receive(packet);
            from.disconnect();
            Show.values("connected", packet.getLength(), from.isConnected());
            closeDuring("receive", to, () -> to.receive(packet));
        }
    }
}
