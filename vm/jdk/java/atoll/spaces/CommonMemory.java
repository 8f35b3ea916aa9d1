package atoll.spaces;

import java.util.Objects;
import java.util.function.Supplier;

/**
 * The space that all applications share. Its objects are never collected and outlive the application that made them.
 * Their monitors and volatile fields work across applications. Any thread may use this class.
 */
public final class CommonMemory extends MemorySpace {
    private static final CommonMemory INSTANCE = new CommonMemory();

    private CommonMemory() {
    }

    /** The common space. */
    public static CommonMemory instance() {
        return INSTANCE;
    }

    /**
     * Runs the factory with {@code new} allocating in the common space, and returns its result.
     *
     * @throws OutOfMemoryError if the space, or this application's share of it, is used up
     */
    @SuppressWarnings("unchecked") // The VM returns what the factory did.
    public <T> T allocate(Supplier<T> factory) {
        return (T) Vm.allocate(Objects.requireNonNull(factory, "factory"));
    }

    /** An equal string in the common space. A literal is protected, so a common object can hold only a copy. */
    public String copyOf(String text) {
        return Vm.copyOf(Objects.requireNonNull(text, "text"));
    }

    /**
     * Lets every application find a common object by name. The name is copied.
     *
     * @throws SpaceViolationError if the object is protected
     */
    public void publish(String name, Object object) {
        Vm.publish(Objects.requireNonNull(name, "name"), Objects.requireNonNull(object, "object"));
    }

    /** The object published under the name, or null if there is none. */
    public Object lookup(String name) {
        return Vm.lookup(Objects.requireNonNull(name, "name"));
    }

    /** The object published under the name, as soon as there is one. */
    public Object await(String name) throws InterruptedException {
        return Vm.await(Objects.requireNonNull(name, "name"));
    }

    @Override
    public int id() {
        return 0;
    }

    @Override
    public long size() {
        return Vm.size(true);
    }

    @Override
    public long memoryConsumed() {
        return Vm.consumed(true);
    }
}
