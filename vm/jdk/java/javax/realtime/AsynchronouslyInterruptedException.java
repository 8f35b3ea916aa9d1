package javax.realtime;

/**
 * Makes a real-time thread abandon what it is doing. Once pending, it is thrown in any method that names this very
 * class in its {@code throws} clause, outside {@code synchronized}, and that method's own handlers do not catch it.
 * All other code runs on, and may catch it. It stays pending until it is cleared.
 */
public class AsynchronouslyInterruptedException extends InterruptedException {
    private static final long serialVersionUID = 1L;

    /** The VM makes this pending in {@link Thread#interrupt}. */
    private static final AsynchronouslyInterruptedException GENERIC = new AsynchronouslyInterruptedException();

    /** The state of the current {@link #doInterruptible} call. This object's monitor guards all three flags. */
    private transient boolean isInUse;
    private transient boolean isDisabled;
    /** Whether it is pending but disabled. The VM knows only of a pending exception that may be thrown. */
    private transient boolean isPutOff;

    /** Makes an exception that is not in use. */
    public AsynchronouslyInterruptedException() {
        // Threads of any priority take its monitor, whatever ceiling new objects get.
        Vm.setCeiling(this, 0);
    }

    /**
     * The instance that {@link Thread#interrupt} makes pending on a real-time thread. It takes precedence over all.
     *
     * @throws IllegalThreadStateException in a plain thread
     */
    public static AsynchronouslyInterruptedException getGeneric() {
        Require.schedulable("be interrupted asynchronously");
        return GENERIC;
    }

    /** Throws the exception that is pending on the current thread, if one is, although no clause declares it. */
    public static void propagate() {
        Vm.propagate();
    }

    /**
     * Runs the logic so that {@link #fire} abandons it. If any such exception ends it, its {@code interruptAction}
     * runs, with the exception still pending. Afterwards this one is no longer pending, but an outer one is.
     *
     * @return false, having done nothing, if another call on this instance is under way
     * @throws IllegalThreadStateException in a plain thread
     */
    public boolean doInterruptible(Interruptible logic) {
        Require.given(logic, "logic");
        Require.schedulable("run interruptible logic");
        return Vm.interruptibly(this, logic);
    }

    /**
     * Makes this pending on the thread that is in its {@link #doInterruptible}. While it is disabled, that is put off.
     *
     * @return whether it was in use, enabled and not pending
     */
    public synchronized boolean fire() {
        if (!isInUse || isPutOff || Vm.isFired(this)) {
            return false;
        }
        if (isDisabled) {
            isPutOff = true;
        } else {
            Vm.fire(this);
        }
        return !isDisabled;
    }

    /** Puts off any firing, even an earlier one, until {@link #enable}. Returns whether this was in use and enabled. */
    public synchronized boolean disable() {
        boolean wasEnabled = isEnabled();
        isDisabled = isInUse;
        // The generic one may be pending through Thread.interrupt, which cannot be put off.
        if (wasEnabled && this != GENERIC) {
            isPutOff = Vm.withdraw(this);
        }
        return wasEnabled;
    }

    /** Lets a firing take effect, even an earlier one. Returns whether this was disabled. */
    public synchronized boolean enable() {
        boolean wasDisabled = isDisabled;
        isDisabled = false;
        if (isPutOff) {
            isPutOff = false;
            Vm.fire(this);
        }
        return wasDisabled;
    }

    /** Whether this is in use and not disabled. */
    public synchronized boolean isEnabled() {
        return isInUse && !isDisabled;
    }

    /** Returns whether this was pending on the current thread. It no longer is, and can be fired again. */
    public synchronized boolean clear() {
        boolean wasPutOff = isPutOff && Vm.isOwnInterruptible(this);
        if (wasPutOff) {
            isPutOff = false;
        }
        return Vm.clear(this) || wasPutOff;
    }

    /** Like {@link #clear}. With {@code propagate}, it then throws any other exception that is still pending. */
    public boolean happened(boolean propagate) {
        boolean wasPending = clear();
        if (propagate) {
            propagate();
        }
        return wasPending;
    }

    /**
     * Runs the logic with this exception in use. The VM calls it within {@link Vm#interruptibly}. It has no
     * {@code throws} clause, so it is not itself interruptible and its handlers always run.
     */
    final void govern(Interruptible logic) {
        try {
            setInUse(true);
            logic.run(this);
        } catch (AsynchronouslyInterruptedException exception) {
            logic.interruptAction(exception);
        } finally {
            setInUse(false);
        }
    }

    synchronized void setInUse(boolean inUse) {
        isInUse = inUse;
        isDisabled = false;
        isPutOff = false;
    }
}
