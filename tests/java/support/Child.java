import java.io.IOException;
import java.util.Properties;
import javax.isolate.Isolate;
import javax.isolate.IsolateStartupException;
import javax.isolate.IsolateStatus;
import javax.isolate.Link;
import javax.isolate.LinkMessage;
import javax.isolate.StreamBindings;

/** An isolate that runs one static method of a test program, with a link to it, one from it and a status link. */
final class Child {
    final Isolate isolate;
    final Link down;
    final Link up;
    final Link status;

    /** The method is written {@code Class.name}. The isolate is not started yet. */
    Child(StreamBindings streams, Properties properties, String method) throws IOException {
        isolate = new Isolate(streams, properties, "Child", method);
        down = Link.newLink(Isolate.currentIsolate(), isolate);
        up = Link.newLink(isolate, Isolate.currentIsolate());
        status = isolate.newStatusLink();
    }

    static Child started(String method) throws IOException, IsolateStartupException {
        return new Child(null, null, method).start();
    }

    Child start() throws IsolateStartupException {
        isolate.start(down, up);
        return this;
    }

    String said() throws IOException {
        return up.receive().extractString();
    }

    IsolateStatus ended() throws IOException {
        while (true) {
            IsolateStatus next = status.receive().extractStatus();
            if (next.getState() == IsolateStatus.State.EXITED) {
                return next;
            }
        }
    }

    /** These three are for the child. */
    public static void main(String[] args) throws ReflectiveOperationException {
        int dot = args[0].indexOf('.');
        Class.forName(args[0].substring(0, dot)).getDeclaredMethod(args[0].substring(dot + 1)).invoke(null);
    }

    static void say(Object text) throws IOException {
        Isolate.getLinks()[1].send(LinkMessage.newStringMessage(String.valueOf(text)));
    }

    static LinkMessage hear() throws IOException {
        return Isolate.getLinks()[0].receive();
    }
}
