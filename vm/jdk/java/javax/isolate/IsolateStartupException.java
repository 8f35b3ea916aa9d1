package javax.isolate;

import java.io.PrintStream;
import java.io.PrintWriter;

/** An isolate could not be started. It may describe an exception of another isolate, which cannot be its cause. */
public class IsolateStartupException extends Exception {
    private static final long serialVersionUID = 1L;

    private String remoteName;
    private String remoteMessage;
    private StackTraceElement[] remoteStackTrace = {};

    /** Makes one without a message. */
    public IsolateStartupException() {
    }

    /** Makes one with a message. */
    public IsolateStartupException(String message) {
        super(message);
    }

    /** Makes one with a cause. */
    public IsolateStartupException(Throwable cause) {
        super(cause);
    }

    /** Makes one with a message and a cause. */
    public IsolateStartupException(String message, Throwable cause) {
        super(message, cause);
    }

    /** Makes one that describes an exception of another isolate. */
    public IsolateStartupException(String detail, String remoteName, String remoteMessage,
            StackTraceElement[] remoteStackTrace) {
        super(detail);
        this.remoteName = remoteName;
        this.remoteMessage = remoteMessage;
        if (remoteStackTrace != null) {
            this.remoteStackTrace = remoteStackTrace.clone();
        }
    }

    /** The class of the other isolate's exception, or null. */
    public String getRemoteName() {
        return remoteName;
    }

    /** Its message, or null. */
    public String getRemoteMessage() {
        return remoteMessage;
    }

    /** Its stack trace, which may be empty. */
    public StackTraceElement[] getRemoteStackTrace() {
        return remoteStackTrace.clone();
    }

    /** Prints the other isolate's exception, if there is one, on standard error. */
    public void printRemoteStackTrace() {
        printRemoteStackTrace(System.err);
    }

    /** Prints it on a stream. */
    public void printRemoteStackTrace(PrintStream out) {
        out.print(describeRemote());
    }

    /** Prints it on a writer. */
    public void printRemoteStackTrace(PrintWriter out) {
        out.print(describeRemote());
    }

    private String describeRemote() {
        StringBuilder text = new StringBuilder();
        if (remoteName != null) {
            text.append(remoteName).append(remoteMessage == null ? "" : ": " + remoteMessage).append('\n');
        }
        for (StackTraceElement frame : remoteStackTrace) {
            text.append("\tat ").append(frame).append('\n');
        }
        return text.toString();
    }
}
