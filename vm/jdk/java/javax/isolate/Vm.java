package javax.isolate;

import java.io.IOException;

/** What this package asks of the VM. An isolate or a link is a handle, which is a plain object that the VM knows. */
final class Vm {
    private Vm() {
    }

    /** Whether two handles, which may be different objects, stand for the same isolate or link. */
    static native boolean isSame(Object handle, Object other);

    static native int hash(Object handle);

    static native Object newIsolate(String mainClass);

    static native Object current();

    static native Object[] running();

    static native Object[] links();

    static native String mainClass(Object isolate);

    /** The ordinal of its state. */
    static native int phase(Object isolate);

    /** Properties are names and values in turn. A null stream stands for the creator's. */
    static native void start(Object isolate, String[] args, String[] creatorsProperties, String[] givenProperties,
            Object[] streams, Object[] links) throws IsolateStartupException;

    /** Only for an isolate other than the current one. */
    static native void exit(Object isolate, int status);

    static native void halt(Object isolate, int status);

    static native Object newLink(Object sender, Object receiver) throws ClosedLinkException;

    static native Object newStatusLink(Object isolate) throws ClosedLinkException;

    /** The isolate at one end of the link: its sender, or else its receiver. */
    static native Object end(Object link, boolean sender);

    static native boolean isOpen(Object link);

    static native void close(Object link);

    /** See {@link Parcel}. */
    static native void send(Object link, int[] numbers, Object[] objects) throws IOException, InterruptedException;

    /** A {@link Parcel}'s objects, then its {@code int[]}. Null if there is no message and the caller will not wait. */
    static native Object[] receive(Object link, boolean wait) throws IOException, InterruptedException;

    /** Returns when a link has a message or is closed, or the thread is unparked or interrupted. */
    static native void awaitAny(Object[] links);
}
