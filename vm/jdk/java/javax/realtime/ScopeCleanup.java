package javax.realtime;

/** Undoes what a scoped object has done to longer-lived ones, when its scope is emptied. */
final class ScopeCleanup {
    private Runnable undo;

    /**
     * Has {@code undo} run when the object's scope is emptied, by putting an object with a finalizer in that scope. It
     * runs under {@link Vm#inLastingArea}, with {@link Users#LOCK} held.
     */
    static void arrange(Object scoped, Runnable undo) {
        ScopeCleanup cleanup = (ScopeCleanup) Constructors.beside(scoped, ScopeCleanup.class);
        cleanup.undo = undo;
    }

    @Override
    @SuppressWarnings("deprecation") // Finalizers are how a scope tells of its end.
    protected void finalize() {
        synchronized (Users.LOCK) {
            Vm.inLastingArea(undo);
        }
    }
}
