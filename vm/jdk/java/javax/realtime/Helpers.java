package javax.realtime;

/** Makes objects for this package's own purposes. */
final class Helpers {
    private Helpers() {
    }

    /** A monitor with priority inheritance, even if the application has made a ceiling the default. */
    static Object newLock() {
        Object lock = new Object();
        Vm.setCeiling(lock, 0);
        return lock;
    }

    /** Whether the object lies in a scope, which is when a class object may not refer to it. */
    static boolean isScoped(Object object) {
        return !Vm.mayRefer(Helpers.class, object);
    }

    static boolean isInCurrentArea(Object object) {
        return Vm.areaOf(object) == Vm.currentArea();
    }

    /**
     * Runs logic that allocates a helper object for the owner: in the owner's scope if it has one, and otherwise under
     * {@link Vm#inLastingArea}. The two may refer to each other and are reclaimed together. The helper never counts as
     * on the heap, so no-heap threads may use it.
     */
    static void makeFor(Object owner, Runnable logic) {
        if (isScoped(owner)) {
            Vm.executeIn(Vm.areaOf(owner), logic);
        } else {
            Vm.inLastingArea(logic);
        }
    }
}
