package atoll.spaces;

import java.util.Objects;

/** The common space, or an application's protected space. There is one instance for each. */
public abstract class MemorySpace {
    MemorySpace() {
    }

    /** The space that holds the object. */
    public static MemorySpace of(Object object) {
        Objects.requireNonNull(object, "object");
        return Vm.isCommon(object) ? CommonMemory.instance() : ProtectedMemory.current();
    }

    /** A number that no other space of the VM has now. The common space's is 0. */
    public abstract int id();

    /** The most bytes that this space can hold. */
    public abstract long size();

    /** The bytes in use. */
    public abstract long memoryConsumed();
}
