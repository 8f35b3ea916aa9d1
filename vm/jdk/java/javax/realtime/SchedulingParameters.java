package javax.realtime;

/** What a scheduler orders its threads by. */
public abstract class SchedulingParameters implements Cloneable {
    /** For subclasses. */
    protected SchedulingParameters() {
    }

    /** A copy in the current area, which no thread uses yet. */
    @Override
    public Object clone() {
        try {
            return super.clone();
        } catch (CloneNotSupportedException e) {
            throw new InternalError(e);
        }
    }
}
