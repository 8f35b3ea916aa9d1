package atoll.spaces;

/** An application's own heap, immortal area and scopes, which no other application can refer to. */
public final class ProtectedMemory extends MemorySpace {
    private static final ProtectedMemory CURRENT = new ProtectedMemory();

    private ProtectedMemory() {
    }

    /** The calling application's space. */
    public static ProtectedMemory current() {
        return CURRENT;
    }

    @Override
    public int id() {
        return Vm.spaceId();
    }

    @Override
    public long size() {
        return Vm.size(false);
    }

    @Override
    public long memoryConsumed() {
        return Vm.consumed(false);
    }
}
