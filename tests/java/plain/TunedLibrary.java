import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.channels.spi.SelectorProvider;
import java.util.List;

/** Runs with system properties that make the library take other paths: for reflection, handles and sockets. */
public class TunedLibrary {
    public static void main(String[] args) throws Throwable {
        MethodHandles.Lookup lookup = MethodHandles.lookup();
        MethodHandle size = lookup.findVirtual(List.class, "size", MethodType.methodType(int.class));
        MethodHandle sum = lookup.findStatic(Long.class, "sum", MethodType.methodType(long.class, long.class, long.class));
        MethodHandle both = MethodHandles.filterArguments(sum, 1, size.asType(MethodType.methodType(long.class, List.class)));
        MethodHandle text = lookup.findVirtual(Object.class, "toString", MethodType.methodType(String.class));
        // Past the thresholds, so that each form is first interpreted and then compiled.
        for (int round = 0; round < 40; round++) {
            Show.values("handles", (long) both.invokeExact(1L << round, List.of(1, 2)), text.invoke(round));
            Object made = StringBuilder.class.getConstructor(String.class).newInstance("round " + round);
            Show.values("reflection", made, CharSequence.class.getMethod("length").invoke(made));
        }
        Show.thrown("through a handle", () -> size.invoke(null));
        Show.thrown("through reflection", () -> String.class.getMethod("charAt", int.class).invoke("", 1));

        Show.values("provider", SelectorProvider.provider().getClass());
        Selectors.main(args);
        DatagramSocket receiver = new DatagramSocket(0, InetAddress.getLoopbackAddress());
        ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        try (receiver; server; Socket client = new Socket(server.getInetAddress(), server.getLocalPort())) {
            client.getOutputStream().write(7);
            receiver.send(new DatagramPacket(new byte[] {8}, 1, receiver.getLocalSocketAddress()));
            DatagramPacket packet = new DatagramPacket(new byte[1], 1);
            receiver.receive(packet);
            Show.values("sockets", server.accept().getInputStream().read(), packet.getData()[0]);
        }
    }
}
