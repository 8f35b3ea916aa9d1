package javax.isolate;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Objects;

/** One isolate's view of a link. */
final class VmLink extends Link {
    private final Object handle;

    VmLink(Object handle) {
        this.handle = handle;
    }

    static VmLink of(Link link) {
        if (Objects.requireNonNull(link, "link") instanceof VmLink own) {
            return own;
        }
        throw new IllegalArgumentException("the link was not made by newLink or newStatusLink");
    }

    static Object handleOf(Link link) {
        return of(link).handle;
    }

    @Override
    public void send(LinkMessage message) throws IOException {
        Parcel parcel = Parcel.of(Objects.requireNonNull(message, "message"));
        try {
            Vm.send(handle, parcel.numbers, parcel.objects);
        } catch (InterruptedException e) {
            throw new InterruptedIOException("interrupted while sending");
        }
    }

    @Override
    public LinkMessage receive() throws IOException {
        return receive(true);
    }

    /** Null if there is no message and the caller will not wait. */
    LinkMessage receive(boolean wait) throws IOException {
        try {
            Object[] received = Vm.receive(handle, wait);
            if (received == null) {
                return null;
            }
            // The last element is the parcel's numbers, and those before it are its objects.
            return new Parcel((int[]) received[received.length - 1], received).open();
        } catch (InterruptedException e) {
            throw new InterruptedIOException("interrupted while receiving");
        } catch (OutOfMemoryError e) {
            throw new IOException("no memory for the message, which is lost: " + e.getMessage());
        }
    }

    @Override
    public void close() {
        Vm.close(handle);
    }

    @Override
    public boolean isOpen() {
        return Vm.isOpen(handle);
    }

    @Override
    public Isolate getSender() {
        return Isolate.of(Vm.end(handle, true));
    }

    @Override
    public Isolate getReceiver() {
        return Isolate.of(Vm.end(handle, false));
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof VmLink link && Vm.isSame(handle, link.handle);
    }

    @Override
    public int hashCode() {
        return Vm.hash(handle);
    }

    @Override
    public String toString() {
        return "Link[" + getSender() + " -> " + getReceiver() + "]";
    }
}
