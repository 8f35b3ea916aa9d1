import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.nio.channels.Selector;
import java.nio.file.FileSystems;

/** An exit does not wait for threads that are blocked in I/O. */
public class ExitWhileBlocked {
    public static void main(String[] args) throws Exception {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        ServerSocket server = new ServerSocket(0, 5, loopback);
        Socket client = new Socket(loopback, server.getLocalPort());
        Socket served = server.accept();
        DatagramSocket datagrams = new DatagramSocket(0, loopback);
        Process child = new ProcessBuilder("cat").start();
        Pipe pipe = Pipe.open();
        Show.Action[] actions = {server::accept, client.getInputStream()::read, served.getInputStream()::read,
            () -> datagrams.receive(new DatagramPacket(new byte[1], 1)), Selector.open()::select,
            () -> pipe.sink().write(ByteBuffer.allocate(1 << 20)), child.getInputStream()::read, child::waitFor,
            FileSystems.getDefault().newWatchService()::take};
        for (Show.Action action : actions) {
            new Thread(() -> Show.thrown("woken", action)).start();
        }
        Thread.sleep(200);
        Show.values("exiting", actions.length);
        System.exit(5);
    }
}
