package javax.isolate;

import java.io.Serializable;
import java.util.Objects;

/** An isolate's state, and how it ended if it has. */
public class IsolateStatus implements Serializable {
    private static final long serialVersionUID = 1L;

    /** An isolate passes through the first four, in this order. */
    public enum State {
        /** It has not reached {@code main}. */
        STARTING,
        /** It has reached {@code main}. */
        STARTED,
        /** It is running its shutdown hooks, or being halted. */
        EXITING,
        /** It has ended. */
        EXITED,
        /** Atoll never reports this. */
        UNKNOWN,
    }

    /** What ended an isolate. */
    public enum ExitReason {
        /** Its last non-daemon thread ended. */
        IMPLICIT_EXIT,
        /** Another isolate, or the host, called {@code exit}. */
        OTHER_EXIT,
        /** Another isolate, or the host, called {@code halt}. */
        OTHER_HALT,
        /** It called {@code exit} itself. */
        SELF_EXIT,
        /** It called {@code halt} itself. */
        SELF_HALT,
        /** Its last non-daemon thread ended, and {@code main} had thrown. */
        UNCAUGHT_EXCEPTION,
    }

    private final State state;
    private final ExitReason exitReason;
    private final int exitCode;

    /** The reason and the code count only if the state is {@code EXITED}. */
    protected IsolateStatus(State state, ExitReason exitReason, int exitCode) {
        this.state = Objects.requireNonNull(state, "state");
        this.exitReason = state == State.EXITED ? exitReason : null;
        this.exitCode = state == State.EXITED ? exitCode : 0;
    }

    /** The state. */
    public State getState() {
        return state;
    }

    /** Null unless it has exited. */
    public ExitReason getExitReason() {
        return exitReason;
    }

    /** 0 unless it has exited. */
    public int getExitCode() {
        return exitCode;
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof IsolateStatus status
                && state == status.state && exitReason == status.exitReason && exitCode == status.exitCode;
    }

    @Override
    public int hashCode() {
        return Objects.hash(state.name(), String.valueOf(exitReason), exitCode);
    }

    /** Such as {@code STARTED} or {@code EXITED(SELF_EXIT,0)}. */
    @Override
    public String toString() {
        return state == State.EXITED ? state + "(" + exitReason + "," + exitCode + ")" : state.name();
    }
}
