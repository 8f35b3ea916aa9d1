package javax.isolate;

import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.net.Socket;
import java.util.Objects;

/** The standard streams of an isolate that is yet to be started. Once it is, its creator may close its own objects. */
public final class StreamBindings {
    final Object[] streams = new Object[3];

    /** Makes bindings that leave all three as the creator's. */
    public StreamBindings() {
    }

    /** Binds standard input to a file. */
    public StreamBindings setIn(FileInputStream file) {
        return bind(0, file);
    }

    /** Binds standard input to a socket. */
    public StreamBindings setIn(Socket socket) {
        return bind(0, socket);
    }

    /** Binds standard output to a file. */
    public StreamBindings setOut(FileOutputStream file) {
        return bind(1, file);
    }

    /** Binds standard output to a socket. */
    public StreamBindings setOut(Socket socket) {
        return bind(1, socket);
    }

    /** Binds standard error to a file. */
    public StreamBindings setErr(FileOutputStream file) {
        return bind(2, file);
    }

    /** Binds standard error to a socket. */
    public StreamBindings setErr(Socket socket) {
        return bind(2, socket);
    }

    private StreamBindings bind(int number, Object stream) {
        streams[number] = Objects.requireNonNull(stream);
        return this;
    }
}
