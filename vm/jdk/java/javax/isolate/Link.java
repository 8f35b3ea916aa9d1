package javax.isolate;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Objects;

/**
 * A one-way rendezvous between two isolates: the sender and the receiver each wait for the other, and the receiver gets
 * a copy. The end of either isolate closes it.
 */
public abstract class Link {
    /** Only the links that this package makes can be sent or given to an isolate. */
    protected Link() {
    }

    /**
     * Makes a link. Neither end need have been started.
     *
     * @throws IllegalArgumentException if the two are the same
     * @throws ClosedLinkException if one has ended
     */
    public static Link newLink(Isolate sender, Isolate receiver) throws ClosedLinkException {
        if (sender.equals(Objects.requireNonNull(receiver, "receiver"))) {
            throw new IllegalArgumentException("a link needs two different isolates");
        }
        return new VmLink(Vm.newLink(sender.handle, receiver.handle));
    }

    /**
     * Waits until the message has been received. If this throws, it has not been.
     *
     * @throws UnsupportedOperationException if the caller is not the sender
     * @throws ClosedLinkException if this link, or a link or socket in the message, is closed
     */
    public abstract void send(LinkMessage message) throws ClosedLinkException, InterruptedIOException, IOException;

    /**
     * Waits for a message. Of several threads, one gets it.
     *
     * @throws IllegalStateException if the caller is not the receiver
     * @throws IOException if there is no memory for the copy, although the sender has succeeded
     */
    public abstract LinkMessage receive() throws ClosedLinkException, InterruptedIOException, IOException;

    /**
     * Closes both ends, unless they are closed.
     *
     * @throws IllegalStateException if the caller is neither end
     */
    public abstract void close();

    /**
     * Whether it is open.
     *
     * @throws IllegalStateException if the caller is neither end
     */
    public abstract boolean isOpen();

    /** The isolate that sends. For a status link, that is the one that is watched. */
    public abstract Isolate getSender();

    /** The isolate that receives. */
    public abstract Isolate getReceiver();
}
