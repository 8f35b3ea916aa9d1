package javax.realtime;

/**
 * Something that happens, and releases handlers when it does. It must be able to refer to its handlers. A no-heap
 * thread may use an event even if some of them are on the heap.
 */
public class AsyncEvent {
    final Handlers handlers = new Handlers();
    /** The thread that waits for POSIX signals. Null until this event is first bound to one. */
    private SignalWatch signals;

    /** Makes an event without handlers. */
    public AsyncEvent() {
    }

    /** Adds a handler, unless it is there already. */
    public void addHandler(AsyncEventHandler handler) {
        Require.given(handler, "handler");
        synchronized (Users.LOCK) {
            checkUsable();
            handlers.add(handler);
            handlersChanged();
        }
    }

    /** Removes a handler, if it is there. Its pending releases still take place. */
    public void removeHandler(AsyncEventHandler handler) {
        synchronized (Users.LOCK) {
            checkUsable();
            if (handler != null) {
                handlers.remove(handler);
                handlersChanged();
            }
        }
    }

    /** Replaces all handlers by this one, or with null by none. */
    public void setHandler(AsyncEventHandler handler) {
        synchronized (Users.LOCK) {
            checkUsable();
            handlers.replaceAll(handler);
            handlersChanged();
        }
    }

    /** Whether this is one of the event's handlers. */
    public boolean handledBy(AsyncEventHandler handler) {
        synchronized (Users.LOCK) {
            checkUsable();
            return handler != null && handlers.contains(handler);
        }
    }

    /** New parameters that describe how often this event is fired, as far as that is known. */
    public ReleaseParameters createReleaseParameters() {
        checkUsable();
        return new AperiodicParameters();
    }

    /**
     * Has a POSIX signal, such as {@code "SIGUSR1"}, fire this event in place of its usual effect. While the event is
     * bound, the scope that it lies in is in use.
     *
     * @throws UnknownHappeningException unless that is the name of a signal that can be caught
     */
    public void bindTo(String happening) throws UnknownHappeningException {
        int signal = SignalWatch.numberOf(Require.given(happening, "happening"));
        try {
            bind(signal);
        } catch (IllegalArgumentException refusal) {
            throw new UnknownHappeningException("no signal to be caught: " + happening);
        }
    }

    /**
     * Undoes {@link #bindTo}.
     *
     * @throws UnknownHappeningException if this event is not bound to it
     */
    public void unbindTo(String happening) throws UnknownHappeningException {
        checkUsable();
        if (!unbind(SignalWatch.numberOf(Require.given(happening, "happening")))) {
            throw new UnknownHappeningException("the event is not bound to " + happening);
        }
    }

    /**
     * Adds one to the fire count of each handler whose release parameters accept the firing. If one refuses it, the
     * others are still fired before this throws.
     *
     * @throws MITViolationException if it is too soon for a handler whose policy for that is {@code EXCEPT}
     * @throws ArrivalTimeQueueOverflowException if a handler's queue is full and its policy for that is {@code EXCEPT}
     */
    public void fire() {
        ArrivalViolation violation;
        synchronized (Users.LOCK) {
            violation = handlers.fire(System.nanoTime());
        }
        violation.raise();
    }

    final void bind(int signal) {
        SignalWatch watch = signals != null ? signals : (SignalWatch) Constructors.beside(this, SignalWatch.class);
        synchronized (Users.LOCK) {
            if (signals == null) {
                signals = watch;
                signals.handlers = handlers;
            }
            signals.bind(signal);
            handlersChanged();
        }
    }

    /** False if this was not bound to the signal. */
    final boolean unbind(int signal) {
        synchronized (Users.LOCK) {
            return signals != null && signals.unbind(signal);
        }
    }

    /** Lets a timer refuse to be used once it is destroyed. */
    void checkUsable() {
    }

    /** Makes the thread that fires this event keep the application alive while any handler is not a daemon. */
    void handlersChanged() {
        if (signals != null) {
            Vm.setDaemon(signals, handlers.areAllDaemons());
        }
    }
}
