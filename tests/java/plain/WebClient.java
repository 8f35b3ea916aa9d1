import com.sun.net.httpserver.HttpServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.Arrays;

/** The asynchronous client of java.net.http, against a server of the program's own on loopback. */
public class WebClient {
    public static void main(String[] args) throws Exception {
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
        server.createContext("/echo", exchange -> {
            byte[] body = exchange.getRequestBody().readAllBytes();
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        server.start();
        try {
            URI root = URI.create("http://127.0.0.1:" + server.getAddress().getPort());
            HttpClient client = HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();
            byte[] body = Scratch.noise(50_000);
            HttpRequest post = HttpRequest.newBuilder(root.resolve("/echo"))
                    .POST(BodyPublishers.ofByteArray(body)).build();
            var echo = client.sendAsync(post, BodyHandlers.ofByteArray()).get();
            Show.values("echo", echo.statusCode(), echo.version(), Arrays.equals(body, echo.body()));
            var missing = client.send(HttpRequest.newBuilder(root.resolve("/other")).build(), BodyHandlers.ofString());
            Show.values("missing", missing.statusCode(), missing.body());
        } finally {
            server.stop(0);
        }
    }
}
