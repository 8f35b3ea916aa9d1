import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletResponse;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.handler.AbstractHandler;

/** An embedded Jetty on loopback. It prints its port, and answers each request with its method, path and body. */
public class JettyServer extends AbstractHandler {
    public static void main(String[] args) throws Exception {
        Server server = new Server(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
        server.setHandler(new JettyServer());
        server.setStopAtShutdown(true);
        server.start();
        System.out.println("port " + server.getURI().getPort());
        server.join();
    }

    @Override
    public void handle(String path, Request base, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        response.setContentType("text/plain");
        response.getOutputStream().print(request.getMethod() + " " + path + "\n");
        request.getInputStream().transferTo(response.getOutputStream());
        base.setHandled(true);
    }
}
