package javax.realtime;

/** The checks that this package's public methods have in common. */
final class Require {
    private Require() {
    }

    /** This API reports a missing argument as an illegal one. */
    static <T> T given(T argument, String name) {
        if (argument == null) {
            throw new IllegalArgumentException(name + " is null");
        }
        return argument;
    }

    /** Throws unless the current thread is a real-time thread. The action is for the message. */
    static void schedulable(String action) {
        if (!(Thread.currentThread() instanceof RealtimeThread)) {
            throw new IllegalThreadStateException("a plain thread cannot " + action + "; use a RealtimeThread");
        }
    }
}
