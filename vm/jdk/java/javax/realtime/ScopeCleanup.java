package javax.realtime;

/** Undoes what a scoped object has done to longer-lived ones, when its scope is emptied. */
final class ScopeCleanup {
    private Runnable undo;

    /** The logic will run under {@link Vm#inLastingArea}, with the lock held. */
    static void arrange(Object scoped, Runnable undo) {
        ((ScopeCleanup) Constructors.beside(scoped, ScopeCleanup.class)).undo = undo;
    }

    @Override
    @SuppressWarnings("deprecation") // Finalizers are how a scope tells of its end.
    protected void finalize() {
        synchronized (Users.LOCK) {
            Vm.inLastingArea(undo);
        }
    }
}
