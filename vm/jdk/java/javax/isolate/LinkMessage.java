package javax.isolate;

import java.net.ServerSocket;
import java.net.Socket;
import java.util.Objects;
import javax.isolate.Message.Kind;

/** What a link carries. Extracting the wrong kind is an {@link IllegalStateException}. */
public abstract class LinkMessage {
    LinkMessage() {
    }

    /** A message of other messages. */
    public static LinkMessage newCompositeMessage(LinkMessage... messages) {
        LinkMessage[] copy = messages.clone();
        for (LinkMessage message : copy) {
            Objects.requireNonNull(message, "a message");
        }
        return new Message(Kind.COMPOSITE, copy, 0, copy.length);
    }

    /** A message of all the bytes, as they are when it is sent. */
    public static LinkMessage newDataMessage(byte[] bytes) {
        return newDataMessage(bytes, 0, bytes.length);
    }

    /** A message of some of the bytes, as they are when it is sent. */
    public static LinkMessage newDataMessage(byte[] bytes, int offset, int length) {
        return new Message(Kind.DATA, bytes, Objects.checkFromIndexSize(offset, length, bytes.length), length);
    }

    /** A message that lets its receiver watch and end the isolate. */
    public static LinkMessage newIsolateMessage(Isolate isolate) {
        return new Message(Kind.ISOLATE, isolate);
    }

    /** A message of a link. Its ends stay as they are. */
    public static LinkMessage newLinkMessage(Link link) {
        return new Message(Kind.LINK, VmLink.of(link));
    }

    /** A message of a bound server socket, which then stays open until both isolates have closed it. */
    public static LinkMessage newServerSocketMessage(ServerSocket socket) {
        return new Message(Kind.SERVER_SOCKET, socket);
    }

    /** A message of a connected socket, which then stays open until both isolates have closed it. */
    public static LinkMessage newSocketMessage(Socket socket) {
        return new Message(Kind.SOCKET, socket);
    }

    /** A message of a string. */
    public static LinkMessage newStringMessage(String string) {
        return new Message(Kind.STRING, string);
    }

    /** What it holds, whatever its kind. */
    public abstract Object extract();

    /** Whether it holds other messages. */
    public boolean containsComposite() {
        return kind() == Kind.COMPOSITE;
    }

    /** What it holds, if that is other messages. */
    public LinkMessage[] extractComposite() {
        return (LinkMessage[]) extract(Kind.COMPOSITE);
    }

    /** Whether it holds bytes. */
    public boolean containsData() {
        return kind() == Kind.DATA;
    }

    /** What it holds, if that is bytes. */
    public byte[] extractData() {
        return (byte[]) extract(Kind.DATA);
    }

    /** Whether it holds an isolate. */
    public boolean containsIsolate() {
        return kind() == Kind.ISOLATE;
    }

    /** What it holds, if that is an isolate. */
    public Isolate extractIsolate() {
        return (Isolate) extract(Kind.ISOLATE);
    }

    /** Whether it holds a link. */
    public boolean containsLink() {
        return kind() == Kind.LINK;
    }

    /** What it holds, if that is a link. */
    public Link extractLink() {
        return (Link) extract(Kind.LINK);
    }

    /** Whether it holds a server socket. */
    public boolean containsServerSocket() {
        return kind() == Kind.SERVER_SOCKET;
    }

    /** What it holds, if that is a server socket. */
    public ServerSocket extractServerSocket() {
        return (ServerSocket) extract(Kind.SERVER_SOCKET);
    }

    /** Whether it holds a socket. */
    public boolean containsSocket() {
        return kind() == Kind.SOCKET;
    }

    /** What it holds, if that is a socket. */
    public Socket extractSocket() {
        return (Socket) extract(Kind.SOCKET);
    }

    /** Whether it holds a status. */
    public boolean containsStatus() {
        return kind() == Kind.STATUS;
    }

    /** What it holds, if that is a status. */
    public IsolateStatus extractStatus() {
        return (IsolateStatus) extract(Kind.STATUS);
    }

    /** Whether it holds a string. */
    public boolean containsString() {
        return kind() == Kind.STRING;
    }

    /** What it holds, if that is a string. */
    public String extractString() {
        return (String) extract(Kind.STRING);
    }

    abstract Kind kind();

    private Object extract(Kind wanted) {
        if (kind() != wanted) {
            throw new IllegalStateException("the message is of the kind " + kind() + ", not " + wanted);
        }
        return extract();
    }
}
