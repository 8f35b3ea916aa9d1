import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.rmi.Remote;
import java.rmi.RemoteException;
import java.rmi.registry.LocateRegistry;
import java.rmi.registry.Registry;
import java.rmi.server.RMIServerSocketFactory;
import java.rmi.server.UnicastRemoteObject;
import java.util.Map;
import javax.management.MBeanServerConnection;
import javax.management.ObjectName;
import javax.management.remote.JMXConnector;
import javax.management.remote.JMXConnectorFactory;
import javax.management.remote.JMXConnectorServer;
import javax.management.remote.JMXConnectorServerFactory;
import javax.management.remote.JMXServiceURL;
import javax.management.remote.rmi.RMIConnectorServer;

/** RMI and remote JMX, over the loopback interface. */
public class RemoteObjects {
    public interface Doubler extends Remote {
        int[] twice(int[] numbers) throws RemoteException;
    }

    static final class Loopback implements RMIServerSocketFactory {
        int port;

        @Override
        public ServerSocket createServerSocket(int wanted) throws IOException {
            ServerSocket socket = new ServerSocket(wanted, 0, InetAddress.getLoopbackAddress());
            port = socket.getLocalPort();
            return socket;
        }
    }

    public static void main(String[] args) throws Exception {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        Show.values("reachable", loopback.isReachable(10_000), loopback.isReachable(null, 1, 10_000));
        Show.thrown("a negative time", () -> loopback.isReachable(-1));
        System.setProperty("java.rmi.server.hostname", loopback.getHostAddress());
        call(loopback.getHostAddress());
        manage(loopback.getHostAddress());
    }

    static void call(String host) throws Exception {
        Loopback sockets = new Loopback();
        Registry registry = LocateRegistry.createRegistry(0, null, sockets);
        Doubler doubler = numbers -> new int[] {2 * numbers[0]};
        registry.bind("doubler", UnicastRemoteObject.exportObject(doubler, 0, null, sockets));
        Doubler stub = (Doubler) LocateRegistry.getRegistry(host, sockets.port).lookup("doubler");
        Show.values("called", stub.twice(new int[] {21}));
        Show.thrown("failed", () -> stub.twice(new int[0]));
        UnicastRemoteObject.unexportObject(doubler, true);
        Show.thrown("withdrawn", () -> stub.twice(new int[1]));
        UnicastRemoteObject.unexportObject(registry, true);
    }

    static void manage(String host) throws Exception {
        JMXConnectorServer server = JMXConnectorServerFactory.newJMXConnectorServer(new JMXServiceURL("rmi", host, 0),
                Map.of(RMIConnectorServer.RMI_SERVER_SOCKET_FACTORY_ATTRIBUTE, new Loopback()),
                ManagementFactory.getPlatformMBeanServer());
        server.start();
        try (JMXConnector client = JMXConnectorFactory.connect(server.getAddress())) {
            MBeanServerConnection beans = client.getMBeanServerConnection();
            ObjectName runtime = new ObjectName(ManagementFactory.RUNTIME_MXBEAN_NAME);
            Show.values("managed", beans.getAttribute(runtime, "SpecVersion"),
                    beans.getAttribute(runtime, "Pid").equals(ProcessHandle.current().pid()));
            Show.outcome("collected", () -> beans.invoke(new ObjectName(ManagementFactory.MEMORY_MXBEAN_NAME), "gc", null, null));
        }
        server.stop();
    }
}
