package atoll.internal;

/** Prints as a scoped exception would. The VM gives it the original's trace. */
final class ThrowableCopy extends Throwable {
    private static final long serialVersionUID = 1;

    private ThrowableCopy(String description) {
        super(description == null ? "null" : new String(description));
    }

    @Override
    public String toString() {
        return getMessage();
    }

    @Override
    public Throwable fillInStackTrace() {
        return this;
    }
}
