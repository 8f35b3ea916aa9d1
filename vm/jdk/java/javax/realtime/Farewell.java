package javax.realtime;

/** Undoes what a scoped object has done to longer-lived ones, when its scope is emptied. */
final class Farewell {
    private Runnable undo;

    /** The logic will run under {@link Vm#lastingly}, with the lock held. */
    static void arrange(Object scoped, Runnable undo) {
        ((Farewell) Constructors.beside(scoped, Farewell.class)).undo = undo;
    }

    @Override
    @SuppressWarnings("deprecation") // Finalizers are how a scope tells of its end.
    protected void finalize() {
        synchronized (Users.LOCK) {
            Vm.lastingly(undo);
        }
    }
}
