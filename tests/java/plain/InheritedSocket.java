import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;

/** Starts itself again as inetd would, with a connection for standard input. */
public class InheritedSocket {
    public static void main(String[] args) throws Exception {
        if (args.length > 0) {
            serve();
            return;
        }
        Show.values("without a socket", System.inheritedChannel());
        try (ServerSocket listener = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            ProcessHandle.Info own = ProcessHandle.current().info();
            String script = "exec \"$@\" serve 0<>/dev/tcp/127.0.0.1/" + listener.getLocalPort();
            List<String> command = new ArrayList<>(List.of("bash", "-c", script, "bash", own.command().get()));
            command.addAll(List.of(own.arguments().get()));
            Process child = new ProcessBuilder(command).start();
            try (Socket peer = listener.accept()) {
                peer.getOutputStream().write(41);
                ByteBuffer answer = ByteBuffer.wrap(peer.getInputStream().readAllBytes());
                Show.values("answer", answer.get(), answer.getInt() == listener.getLocalPort());
            }
            // The connection has ended while the child still runs.
            Show.values("alive", child.isAlive());
            child.destroyForcibly().waitFor();
        }
    }

    static void serve() throws Exception {
        try (SocketChannel connection = (SocketChannel) System.inheritedChannel()) {
            ByteBuffer question = ByteBuffer.allocate(1);
            connection.read(question);
            int port = ((InetSocketAddress) connection.getRemoteAddress()).getPort();
            connection.write(ByteBuffer.allocate(5).put((byte) (question.get(0) + 1)).putInt(port).flip());
        }
        Thread.sleep(60_000);
    }
}
