package javax.realtime;

/** A processor budget that several threads share. Groups are not supported, so none can be made: pass null. */
public class ProcessingGroupParameters implements Cloneable {
    private ProcessingGroupParameters() {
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
