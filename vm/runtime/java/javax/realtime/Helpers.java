package javax.realtime;

/** Places the objects that this package makes for its own purposes after their owner's constructor has ended. */
final class Helpers {
    private Helpers() {
    }

    static boolean isScoped(Object object) {
        return !Vm.mayRefer(Helpers.class, object);
    }

    /**
     * Runs logic that makes a helper. It and its owner may refer to each other, and are reclaimed together. It is never
     * on the heap, so any thread may use it.
     */
    static void makeFor(Object owner, Runnable logic) {
        if (isScoped(owner)) {
            Vm.executeIn(Vm.areaOf(owner), logic);
        } else {
            Vm.lastingly(logic);
        }
    }
}
