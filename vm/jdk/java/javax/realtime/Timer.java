package javax.realtime;

/**
 * An event that the clock fires, never early. It is active from {@link #start} until it is stopped or has fired for the
 * last time, and takes a native thread meanwhile. Once started, a timer in a scope keeps that in use until it is
 * destroyed. After that, every method throws {@link IllegalStateException}.
 */
public abstract class Timer extends AsyncEvent {
    final class Ticker extends SleepingWatch {
        Ticker() {
            super("Timer");
        }

        @Override
        long look(long now) {
            return tick(now);
        }
    }

    private final Ticker watch = new Ticker();

    /** The time of the first firing, as {@link Start} encodes it. */
    private long start;
    /** Zero if this fires once. */
    volatile long intervalNanos;
    private long fireAt;
    private boolean isActive;
    private boolean isEnabled;
    /** Whether this has fired, or lost a firing, since it was last started. */
    private boolean hasFired;
    private volatile boolean isDestroyed;

    /**
     * Makes a timer that does nothing until it is started.
     *
     * @param time when it fires first: an absolute time, or a relative one after each start; null stands for at once
     * @param clock the real-time clock, or null; any other is an {@link UnsupportedOperationException}
     * @param handler its first handler, or null
     */
    protected Timer(HighResolutionTime time, Clock clock, AsyncEventHandler handler) {
        this(time, 0, clock, handler);
    }

    Timer(HighResolutionTime time, long interval, Clock clock, AsyncEventHandler handler) {
        RealtimeClock.checkSupported(clock);
        start = Start.of(time);
        intervalNanos = interval;
        if (handler != null) {
            super.addHandler(handler);
        }
    }

    /** Starts this timer, enabled. */
    public void start() {
        start(false);
    }

    /**
     * Starts this timer. If its absolute time has passed, it fires at once.
     *
     * @throws IllegalStateException if it is active
     */
    public void start(boolean disabled) {
        synchronized (Users.LOCK) {
            checkUsable();
            if (isActive) {
                throw new IllegalStateException("the timer is active already");
            }
            fireAt = Start.resolve(start, System.nanoTime());
            watch.alert();
            isEnabled = !disabled;
            hasFired = false;
            setActive(true);
        }
    }

    /** Makes this timer inactive. Returns whether it was active, even if disabled. */
    public boolean stop() {
        synchronized (Users.LOCK) {
            checkUsable();
            boolean wasActive = isActive;
            setActive(false);
            watch.nudge();
            return wasActive;
        }
    }

    /** Stops this timer for good, and removes its handlers. */
    public void destroy() {
        synchronized (Users.LOCK) {
            checkUsable();
            isDestroyed = true;
            setActive(false);
            watch.nudge();
            handlers.replaceAll(null);
        }
    }

    /** Lets an active timer fire again. */
    public void enable() {
        setEnabled(true);
    }

    /** Lets an active timer count on, but lose its firings. */
    public void disable() {
        setEnabled(false);
    }

    /** Whether this timer is active and enabled. */
    public boolean isRunning() {
        synchronized (Users.LOCK) {
            checkUsable();
            return isActive && isEnabled;
        }
    }

    /**
     * Replaces the time of the first firing; null keeps it. An active timer that has yet to fire does so at that time,
     * counting a relative one from now. Any other takes it up at its next start.
     */
    public void reschedule(HighResolutionTime time) {
        checkUsable();
        if (time == null) {
            return;
        }

        long next = Start.of(time);
        synchronized (Users.LOCK) {
            start = next;
            if (isActive && !hasFired) {
                fireAt = Start.resolve(start, System.nanoTime());
                watch.nudge();
            }
        }
    }

    /** The real-time clock. */
    public Clock getClock() {
        checkUsable();
        return RealtimeClock.INSTANCE;
    }

    /** When this timer fires next, or would if it were enabled, in a new object. */
    public AbsoluteTime getFireTime() {
        return getFireTime(null);
    }

    /**
     * When this timer fires next, or would if it were enabled, in the destination unless that is null.
     *
     * @throws IllegalStateException if it is not active
     */
    public AbsoluteTime getFireTime(AbsoluteTime dest) {
        AbsoluteTime result = AbsoluteTime.orNew(dest);
        synchronized (Users.LOCK) {
            checkUsable();
            if (!isActive) {
                throw new IllegalStateException("the timer is not active");
            }
            return Start.toDate(fireAt, result);
        }
    }

    /** Throws {@link UnsupportedOperationException}. */
    @Override
    public void bindTo(String happening) {
        checkUsable();
        throw new UnsupportedOperationException("only its clock fires a timer");
    }

    /** Throws {@link UnsupportedOperationException}. */
    @Override
    public void fire() {
        checkUsable();
        throw new UnsupportedOperationException("only its clock fires a timer");
    }

    @Override
    final void checkUsable() {
        if (isDestroyed) {
            throw new IllegalStateException("the timer has been destroyed");
        }
    }

    @Override
    final void handlersChanged() {
        Vm.setDaemon(watch, !isActive || handlers.areAllDaemons());
    }

    /** The next firing if this is active, and otherwise the first, as {@link Start} encodes it. */
    final long nextStart() {
        synchronized (Users.LOCK) {
            return isActive ? Start.at(fireAt) : start;
        }
    }

    private void setActive(boolean active) {
        isActive = active;
        handlersChanged();
    }

    private void setEnabled(boolean enabled) {
        synchronized (Users.LOCK) {
            checkUsable();
            isEnabled = enabled;
        }
    }

    /** Fires if that is due. Returns when the watch should look again, or that it may go off duty. */
    private long tick(long now) {
        if (isActive && now >= fireAt) {
            // Handlers count from when the firing was due, so the watch's delay cannot break an inter-arrival time.
            long due = fireAt;
            fireAt = Nanos.sum(due, intervalNanos);
            hasFired = true;
            isActive = intervalNanos != 0;
            try {
                if (isEnabled) {
                    handlers.fire(due);
                }
            } finally {
                // After the last firing this makes the watch a daemon. It must follow the launch of the handlers, or
                // for a moment nothing might keep the application alive.
                handlersChanged();
            }
        }

        if (isActive) {
            return fireAt;
        }
        if (isDestroyed || !Helpers.isScoped(this)) {
            return SleepingWatch.OFF_DUTY;
        }
        // A scoped timer keeps its scope in use until it is destroyed. The watch does that by staying on duty.
        return Nanos.NEVER;
    }
}
