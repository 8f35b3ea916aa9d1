package javax.realtime;

/** Logic for {@link AsynchronouslyInterruptedException#doInterruptible}. */
public interface Interruptible {
    /** The logic. It can be abandoned only if its implementation declares the exception too. */
    void run(AsynchronouslyInterruptedException exception) throws AsynchronouslyInterruptedException;

    /** Runs if {@link #run} was abandoned, with the exception that ended it, which is still pending. */
    void interruptAction(AsynchronouslyInterruptedException exception);
}
