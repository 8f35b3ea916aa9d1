package javax.realtime;

/** A priority, and an importance for the application's own use in overload. The scheduler goes by priority alone. */
public class ImportanceParameters extends PriorityParameters {
    private int importance;

    /** Any importance is accepted. */
    public ImportanceParameters(int priority, int importance) {
        super(priority);
        this.importance = importance;
    }

    ImportanceParameters() {
    }

    /** The importance. */
    public int getImportance() {
        return importance;
    }

    /** Changes the importance. */
    public void setImportance(int importance) {
        this.importance = importance;
    }

    @Override
    public String toString() {
        return priority + " (importance " + importance + ")";
    }
}
