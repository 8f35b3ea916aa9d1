import java.io.IOException;
import javax.isolate.Isolate;
import javax.isolate.Link;
import javax.isolate.LinkMessage;

/** Answers each string from the host in capitals, and never ends once it is asked to spin. */
public class Shouter {
    static int heard;

    public static void main(String[] args) throws IOException {
        Link[] links = Isolate.getLinks();
        while (true) {
            String text = links[0].receive().extractString();
            System.out.println("message " + ++heard + ": " + text);
            links[1].send(LinkMessage.newStringMessage(text.toUpperCase()));
            while (text.equals("spin")) {
                Thread.onSpinWait();
            }
        }
    }
}
