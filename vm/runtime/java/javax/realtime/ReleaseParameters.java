package javax.realtime;

/** When a thread is released. Timed release is not supported: a thread refuses any but null. */
public abstract class ReleaseParameters implements Cloneable {
    /** For subclasses. */
    protected ReleaseParameters() {
    }

    /** A copy in the current area. */
    @Override
    public Object clone() {
        try {
            return super.clone();
        } catch (CloneNotSupportedException e) {
            throw new InternalError(e);
        }
    }
}
