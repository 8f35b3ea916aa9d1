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
            Vm.inLastingArea(logic);
        }
    }
}
