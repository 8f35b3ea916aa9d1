package javax.realtime;

/** Fires one event for each arrival of the POSIX signals that it is bound to. */
final class SignalWatch extends SleepingWatch {
    /** The number of a signal that Linux lacks. */
    static final int NO_SUCH = -1;

    /** In the order of Linux's numbers, from 1. */
    private static final String[] NAMES = {
        "SIGHUP", "SIGINT", "SIGQUIT", "SIGILL", "SIGTRAP", "SIGABRT", "SIGBUS", "SIGFPE", "SIGKILL", "SIGUSR1",
        "SIGSEGV", "SIGUSR2", "SIGPIPE", "SIGALRM", "SIGTERM", "SIGSTKFLT", "SIGCHLD", "SIGCONT", "SIGSTOP", "SIGTSTP",
        "SIGTTIN", "SIGTTOU", "SIGURG", "SIGXCPU", "SIGXFSZ", "SIGVTALRM", "SIGPROF", "SIGWINCH", "SIGIO", "SIGPWR",
        "SIGSYS",
    };
    static final int LAST = NAMES.length;

    Handlers handlers;
    /** Bit n is set while signal n is bound. */
    private int bound;
    /** For each signal, the {@link Vm#signalCount} that has been dealt with. */
    private final long[] seen = new long[LAST + 1];

    SignalWatch() {
        super("Signal watch");
    }

    static int numberOf(String name) {
        String usual = switch (name) {
            case "SIGIOT" -> "SIGABRT";
            case "SIGCLD" -> "SIGCHLD";
            case "SIGPOLL" -> "SIGIO";
            default -> name;
        };
        for (int i = 0; i < LAST; i++) {
            if (NAMES[i].equals(usual)) {
                return i + 1;
            }
        }
        return NO_SUCH;
    }

    static int checked(int signal) {
        if (signal < 1 || signal > LAST) {
            throw new IllegalArgumentException("this system has no signal " + signal);
        }
        return signal;
    }

    /** Begins to listen for the signal. Needs {@link Users#LOCK}. */
    void bind(int signal) {
        if (!isBound(checked(signal))) {
            alert();
            seen[signal] = Vm.signalCount(signal);
            Vm.listen(this, signal, true);
            bound |= 1 << signal;
        }
    }

    /** Stops listening for the signal. Returns false if it was not bound. Needs {@link Users#LOCK}. */
    boolean unbind(int signal) {
        if (signal == NO_SUCH || !isBound(signal)) {
            return false;
        }
        Vm.listen(this, signal, false);
        bound &= ~(1 << signal);
        alert();
        return true;
    }

    @Override
    long look(long now) {
        for (int signal = 1; signal <= LAST; signal++) {
            while (isBound(signal) && seen[signal] < Vm.signalCount(signal)) {
                seen[signal]++;
                handlers.fire(now);
            }
        }
        // No alarm is needed, since the VM unparks this thread when a signal arrives.
        return bound == 0 ? OFF_DUTY : Nanos.NEVER;
    }

    private boolean isBound(int signal) {
        return (bound & (1 << signal)) != 0;
    }
}
