package javax.realtime;

/**
 * The most bytes that this package and the VM allocate in an object's area on its behalf, at construction or later. A
 * program cannot name these parts, so {@link SizeEstimator} counts them with the object.
 */
final class HiddenParts {
    /** The longest scope stack that a thread is allowed for. */
    private static final int SCOPE_DEPTH = 16;
    /** The longest stack trace that an exception is allowed for. */
    private static final int TRACE_DEPTH = 64;
    /** The longest name that a thread is given by default. */
    private static final int NAME_LENGTH = 32;

    /** Anonymous classes with a field or two are counted as this. */
    private static final long SMALL_OBJECT = Vm.sizeOf(Object.class);
    private static final long TIME = Vm.sizeOf(RelativeTime.class);
    private static final long USERS = Vm.sizeOf(Users.class);
    private static final long CLEANUP = Vm.sizeOf(ScopeCleanup.class);
    /** With a default cost and a default deadline, or for a group a default start. */
    private static final long TIMING = Vm.sizeOf(Timing.class) + USERS + 2 * TIME;

    /** What every real-time thread has: the monitor that {@code Thread} makes, its scope stack and its settings. */
    private static final long THREAD_CORE = SMALL_OBJECT + Vm.sizeOfArray(long.class, SCOPE_DEPTH)
            + Vm.sizeOf(Settings.class) + Vm.sizeOfArray(Object.class, Users.KINDS)
            + Vm.sizeOf(ImportanceParameters.class) + USERS
            + Vm.sizeOf(Deadlines.class) + rowQueue(Deadlines.COLUMNS);
    private static final long WATCH = THREAD_CORE + Vm.sizeOf(ThreadReleases.class);

    /**
     * What a thread or handler may have besides: a name and its builder, default release parameters, the watch for a
     * miss or overrun handler, and what takes it out of the feasibility set.
     */
    private static final long SCHEDULABLE = THREAD_CORE
            + 2 * (Vm.sizeOf(StringBuilder.class) + Vm.sizeOfArray(byte.class, NAME_LENGTH))
            + Vm.sizeOf(AperiodicParameters.class) + TIMING
            + Vm.sizeOf(ReleaseWatch.class) + WATCH
            + CLEANUP;

    /** An event has a place for one handler. Each handler brings one more. */
    private static final long PLACE = Vm.sizeOf(Handlers.Place.class);
    private static final long EVENT = Vm.sizeOf(Handlers.class) + PLACE + SMALL_OBJECT + CLEANUP;
    /** What an event gets when it is bound to a signal. */
    private static final long SIGNAL_WATCH = Vm.sizeOf(SignalWatch.class) + WATCH
            + Vm.sizeOfArray(long.class, SignalWatch.LAST + 1);

    /** The words of a stack trace, and the classes that it keeps from being unloaded. */
    private static final long TRACE = Vm.sizeOfArray(long.class, TRACE_DEPTH)
            + Vm.sizeOfArray(Object.class, TRACE_DEPTH);

    private HiddenParts() {
    }

    static long of(Class<?> type) {
        if (RealtimeThread.class.isAssignableFrom(type)) {
            return SCHEDULABLE + Vm.sizeOf(ThreadReleases.class);
        }
        if (AsyncEventHandler.class.isAssignableFrom(type)) {
            return Vm.sizeOf(HandlerCarrier.class) + SCHEDULABLE + Vm.sizeOf(Arrivals.class) + rowQueue(1) + PLACE;
        }
        if (Timer.class.isAssignableFrom(type)) {
            return EVENT + Vm.sizeOf(Timer.Ticker.class) + WATCH + TIME;
        }
        if (AsyncEvent.class.isAssignableFrom(type)) {
            return EVENT + SIGNAL_WATCH;
        }
        if (Timed.class.isAssignableFrom(type)) {
            return TRACE + Vm.sizeOf(Timed.Alarm.class) + WATCH;
        }
        if (Throwable.class.isAssignableFrom(type)) {
            return TRACE;
        }
        return ofParameters(type) + ofQueue(type);
    }

    private static long ofParameters(Class<?> type) {
        if (ProcessingGroupParameters.class.isAssignableFrom(type)) {
            return TIMING + SMALL_OBJECT + Vm.sizeOf(GroupWatch.class) + WATCH;
        }
        if (ReleaseParameters.class.isAssignableFrom(type)) {
            return TIMING + (PeriodicParameters.class.isAssignableFrom(type) ? TIME : 0);
        }
        if (PriorityParameters.class.isAssignableFrom(type) || MemoryParameters.class.isAssignableFrom(type)) {
            return USERS;
        }
        return 0;
    }

    /** Without the buffers, whose length and area the program chooses. */
    private static long ofQueue(Class<?> type) {
        if (WaitFreeDequeue.class.isAssignableFrom(type)) {
            return 2 * Vm.sizeOf(LocalRing.class);
        }
        if (WaitFreeReadQueue.class.isAssignableFrom(type) || WaitFreeWriteQueue.class.isAssignableFrom(type)) {
            return Vm.sizeOf(LocalRing.class);
        }
        return 0;
    }

    private static long rowQueue(int columns) {
        return Vm.sizeOf(RowQueue.class) + Vm.sizeOfArray(long.class, RowQueue.FIRST_CAPACITY * columns);
    }
}
