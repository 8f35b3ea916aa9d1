import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URL;
import java.util.Arrays;

/** The JDK's HTTP server answers the JDK's client on loopback. */
public class WebServer {
    public static void main(String[] args) throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
        server.createContext("/echo", exchange -> {
            try (exchange) {
                byte[] body = exchange.getRequestBody().readAllBytes();
                exchange.getResponseHeaders().add("Method", exchange.getRequestMethod());
                exchange.sendResponseHeaders(200, 0);
                exchange.getResponseBody().write(body);
            }
        });
        server.start();
        try {
            byte[] body = Scratch.noise(50_000);
            HttpURLConnection echo = connect(server, "/echo");
            echo.setDoOutput(true);
            echo.getOutputStream().write(body);
            Show.values("echo", echo.getResponseCode(), echo.getHeaderField("Method"),
                    Arrays.equals(body, echo.getInputStream().readAllBytes()));
            Show.values("elsewhere", connect(server, "/elsewhere").getResponseCode());
        } finally {
            server.stop(0);
        }
    }

    static HttpURLConnection connect(HttpServer server, String path) throws IOException {
        URL url = new URL("http", "127.0.0.1", server.getAddress().getPort(), path);
        return (HttpURLConnection) url.openConnection(Proxy.NO_PROXY);
    }
}
