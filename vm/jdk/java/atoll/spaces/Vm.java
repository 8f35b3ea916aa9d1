package atoll.spaces;

import java.util.function.Supplier;

/** What this package asks of the VM. Callers check arguments first. */
final class Vm {
    private Vm() {
    }

    static native boolean isCommon(Object object);

    /** The number of this application's protected space. */
    static native int spaceId();

    static native long size(boolean common);

    static native long consumed(boolean common);

    static native Object allocate(Supplier<?> factory);

    static native String copyOf(String text);

    static native void publish(String name, Object object);

    static native Object lookup(String name);

    static native Object await(String name) throws InterruptedException;
}
