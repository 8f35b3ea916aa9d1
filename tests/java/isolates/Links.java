import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.isolate.AbstractLinkMessageHandler;
import javax.isolate.ClosedLinkException;
import javax.isolate.Isolate;
import javax.isolate.Link;
import javax.isolate.LinkMessage;
import javax.isolate.LinkMessageDispatcher;
import javax.isolate.StreamBindings;

/** What links carry, and who may use them. */
public class Links {
    static final LinkMessage EMPTY = LinkMessage.newStringMessage("");

    public static void main(String[] args) throws Exception {
        messages();
        callers();
        sockets();
        dispatching();
        Check.done();
    }

    static void echo() {
        try {
            while (true) {
                Isolate.getLinks()[1].send(Child.hear());
            }
        } catch (IOException closed) {
            System.exit(closed instanceof ClosedLinkException ? 0 : 1);
        }
    }

    static LinkMessage echoed(Child child, LinkMessage message) throws IOException {
        child.down.send(message);
        return child.up.receive();
    }

    static void messages() throws Exception {
        Child child = Child.started("Links.echo");
        String text = "caf\u00e9 \ud800 \0";
        byte[] bytes = {1, 2, 3, 4};
        LinkMessage[] parts = echoed(child, LinkMessage.newCompositeMessage(LinkMessage.newStringMessage(text),
                LinkMessage.newCompositeMessage(LinkMessage.newDataMessage(bytes, 1, 2), EMPTY),
                LinkMessage.newIsolateMessage(child.isolate), LinkMessage.newLinkMessage(child.up),
                child.status.receive())).extractComposite();
        Check.text("a string", text, parts[0].extractString());
        Check.text("a part of an array", "[2, 3]", Arrays.toString(parts[1].extractComposite()[0].extractData()));
        Check.that("an isolate", parts[2].extractIsolate().equals(child.isolate));
        Check.that("a link", parts[3].extractLink().equals(child.up) && !child.up.equals(child.down));
        Check.text("a status", "STARTING", parts[4].extractStatus());
        Check.raises("the wrong kind", IllegalStateException.class, parts[0]::extractData);
        Check.that("a copy", echoed(child, LinkMessage.newDataMessage(bytes)).extractData() != bytes);

        LinkMessage deep = EMPTY;
        for (int depth = 0; depth < 2000; depth++) {
            deep = LinkMessage.newCompositeMessage(deep);
        }
        Check.that("deep nesting", echoed(child, deep).containsComposite());
        Link closed = Link.newLink(child.isolate, Isolate.currentIsolate());
        closed.close();
        Check.raises("a closed link in a message", ClosedLinkException.class,
                () -> child.down.send(LinkMessage.newLinkMessage(closed)));
        child.down.close();
        child.down.close();
        Check.equal("closing ends a receive", 0, child.ended().getExitCode());
        Check.raises("an end's death closes a link", ClosedLinkException.class, child.up::receive);
        Check.raises("and refuses a new one", ClosedLinkException.class,
                () -> Link.newLink(child.isolate, Isolate.currentIsolate()));
    }

    static void callers() throws Exception {
        Child child = new Child(null, null, "Links.echo");
        Isolate me = Isolate.currentIsolate();
        Check.raises("one isolate at both ends", IllegalArgumentException.class, () -> Link.newLink(me, me));
        Check.raises("the wrong sender", UnsupportedOperationException.class, () -> child.up.send(EMPTY));
        Check.raises("the wrong receiver", IllegalStateException.class, child.down::receive);
        Link foreign = Link.newLink(child.isolate, new Isolate("Links"));
        Check.raises("a third party closes", IllegalStateException.class, foreign::close);
        Check.raises("a third party asks", IllegalStateException.class, foreign::isOpen);

        Thread sender = new Thread(() -> Check.raises("an interrupt", InterruptedIOException.class,
                () -> child.down.send(LinkMessage.newStringMessage("taken back"))));
        sender.start();
        Check.awaitIdle(sender);
        Check.same("a sender waits for the receiver", Thread.State.WAITING, sender.getState());
        sender.interrupt();
        sender.join();
        Check.text("and has sent nothing", "", echoed(child.start(), EMPTY));
        child.isolate.halt(0);
    }

    static void serve() throws IOException {
        try (ServerSocket server = Child.hear().extractServerSocket(); Socket first = server.accept()) {
            first.getOutputStream().write('a');
        }
        try (Socket second = Child.hear().extractSocket()) {
            Child.hear();
            second.getOutputStream().write('b');
        }
    }

    static void shout() throws IOException {
        System.out.print(Character.toUpperCase((char) System.in.read()));
        System.out.flush();
    }

    static void sockets() throws Exception {
        Child child = Child.started("Links.serve");
        try (ServerSocket server = new ServerSocket(0, 4, InetAddress.getLoopbackAddress())) {
            child.down.send(LinkMessage.newServerSocketMessage(server));
            try (Socket client = new Socket(server.getInetAddress(), server.getLocalPort())) {
                Check.equal("a server socket", 'a', client.getInputStream().read());
            }
            try (Socket client = new Socket(server.getInetAddress(), server.getLocalPort())) {
                Socket accepted = server.accept();
                child.down.send(LinkMessage.newSocketMessage(accepted));
                accepted.close();
                child.down.send(EMPTY);
                Check.equal("a socket outlives the sender's", 'b', client.getInputStream().read());
                Check.equal("and closes with the last", -1, client.getInputStream().read());
                Check.raises("a closed socket", ClosedLinkException.class,
                        () -> child.down.send(LinkMessage.newSocketMessage(accepted)));
            }
            try (Socket client = new Socket(server.getInetAddress(), server.getLocalPort())) {
                try (Socket accepted = server.accept()) {
                    new Child(new StreamBindings().setIn(accepted).setOut(accepted), null, "Links.shout").start();
                }
                client.getOutputStream().write('c');
                Check.equal("a socket as standard streams", 'C', client.getInputStream().read());
            }
        }
    }

    static void greet() throws IOException {
        Child.say("hello");
    }

    static void dispatching() throws Exception {
        List<String> events = new ArrayList<>();
        LinkMessageDispatcher dispatcher = new LinkMessageDispatcher();
        Thread thread = new Thread(dispatcher);
        thread.start();
        for (int i = 0; i < 3; i++) {
            dispatcher.add(Child.started("Links.greet").up, new AbstractLinkMessageHandler() {
                @Override
                public void messageReceived(LinkMessageDispatcher from, Link link, LinkMessage message) {
                    events.add(message.extractString());
                }

                @Override
                public void receiveFailed(LinkMessageDispatcher from, Link link, Throwable failure) {
                    events.add("closed");
                    if (events.size() == 6) {
                        from.shutdown();
                    }
                }
            });
        }
        thread.join();
        events.sort(null);
        Check.text("each message, and each close once", "[closed, closed, closed, hello, hello, hello]", events);
    }
}
