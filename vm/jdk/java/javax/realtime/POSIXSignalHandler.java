package javax.realtime;

/**
 * Releases handlers when a POSIX signal arrives. While a signal has any, it does not have its usual effect. The methods
 * throw {@link IllegalArgumentException} for a signal that Linux lacks, whose constant is -1, or that cannot be caught.
 * A handler in a scope is an {@link IllegalAssignmentError}; bind an {@link AsyncEvent} of that scope instead.
 */
public final class POSIXSignalHandler {
    public static final int SIGHUP = SignalWatch.numberOf("SIGHUP");
    public static final int SIGINT = SignalWatch.numberOf("SIGINT");
    public static final int SIGQUIT = SignalWatch.numberOf("SIGQUIT");
    public static final int SIGILL = SignalWatch.numberOf("SIGILL");
    public static final int SIGTRAP = SignalWatch.numberOf("SIGTRAP");
    public static final int SIGIOT = SignalWatch.numberOf("SIGIOT");
    public static final int SIGABRT = SignalWatch.numberOf("SIGABRT");
    public static final int SIGEMT = SignalWatch.numberOf("SIGEMT");
    public static final int SIGFPE = SignalWatch.numberOf("SIGFPE");
    public static final int SIGKILL = SignalWatch.numberOf("SIGKILL");
    public static final int SIGBUS = SignalWatch.numberOf("SIGBUS");
    public static final int SIGSEGV = SignalWatch.numberOf("SIGSEGV");
    public static final int SIGSYS = SignalWatch.numberOf("SIGSYS");
    public static final int SIGPIPE = SignalWatch.numberOf("SIGPIPE");
    public static final int SIGALRM = SignalWatch.numberOf("SIGALRM");
    public static final int SIGTERM = SignalWatch.numberOf("SIGTERM");
    public static final int SIGUSR1 = SignalWatch.numberOf("SIGUSR1");
    public static final int SIGUSR2 = SignalWatch.numberOf("SIGUSR2");
    public static final int SIGCLD = SignalWatch.numberOf("SIGCLD");
    public static final int SIGCHLD = SignalWatch.numberOf("SIGCHLD");
    public static final int SIGPWR = SignalWatch.numberOf("SIGPWR");
    public static final int SIGWINCH = SignalWatch.numberOf("SIGWINCH");
    public static final int SIGURG = SignalWatch.numberOf("SIGURG");
    public static final int SIGPOLL = SignalWatch.numberOf("SIGPOLL");
    public static final int SIGIO = SignalWatch.numberOf("SIGIO");
    public static final int SIGSTOP = SignalWatch.numberOf("SIGSTOP");
    public static final int SIGTSTP = SignalWatch.numberOf("SIGTSTP");
    public static final int SIGCONT = SignalWatch.numberOf("SIGCONT");
    public static final int SIGTTIN = SignalWatch.numberOf("SIGTTIN");
    public static final int SIGTTOU = SignalWatch.numberOf("SIGTTOU");
    public static final int SIGVTALRM = SignalWatch.numberOf("SIGVTALRM");
    public static final int SIGPROF = SignalWatch.numberOf("SIGPROF");
    public static final int SIGXCPU = SignalWatch.numberOf("SIGXCPU");
    public static final int SIGXFSZ = SignalWatch.numberOf("SIGXFSZ");
    public static final int SIGWAITING = SignalWatch.numberOf("SIGWAITING");
    public static final int SIGLWP = SignalWatch.numberOf("SIGLWP");
    public static final int SIGFREEZE = SignalWatch.numberOf("SIGFREEZE");
    public static final int SIGTHAW = SignalWatch.numberOf("SIGTHAW");
    public static final int SIGCANCEL = SignalWatch.numberOf("SIGCANCEL");
    public static final int SIGLOST = SignalWatch.numberOf("SIGLOST");

    private static final Object LOCK = Helpers.newLock();
    /** Indexed by signal number. An event is bound to its signal only while it has handlers. */
    private static final AsyncEvent[] EVENTS = new AsyncEvent[SignalWatch.LAST + 1];

    static {
        for (int signal = 1; signal < EVENTS.length; signal++) {
            EVENTS[signal] = new AsyncEvent();
        }
    }

    private POSIXSignalHandler() {
    }

    /** Adds a handler for the signal, unless it is there already or null. */
    public static void addHandler(int signal, AsyncEventHandler handler) {
        change(signal, handler, false);
    }

    /** Removes a handler of the signal, if it is there. */
    public static void removeHandler(int signal, AsyncEventHandler handler) {
        synchronized (LOCK) {
            EVENTS[SignalWatch.checked(signal)].removeHandler(handler);
            unbindIfUnhandled(signal);
        }
    }

    /** Replaces all handlers of the signal by this one, or with null by none. */
    public static void setHandler(int signal, AsyncEventHandler handler) {
        change(signal, handler, true);
    }

    private static void change(int signal, AsyncEventHandler handler, boolean replaces) {
        AsyncEvent event = EVENTS[SignalWatch.checked(signal)];
        synchronized (LOCK) {
            try {
                if (handler != null) {
                    event.bind(signal);
                }
                if (replaces) {
                    event.setHandler(handler);
                } else if (handler != null) {
                    event.addHandler(handler);
                }
            } finally {
                unbindIfUnhandled(signal);
            }
        }
    }

    private static void unbindIfUnhandled(int signal) {
        if (EVENTS[signal].handlers.isEmpty()) {
            EVENTS[signal].unbind(signal);
        }
    }
}
