package javax.realtime;

/** The default policy: a monitor's owner runs at the priority of the highest thread that waits for it. */
public class PriorityInheritance extends MonitorControl {
    private static final PriorityInheritance INSTANCE = new PriorityInheritance();

    private PriorityInheritance() {
    }

    /** The only instance. */
    public static PriorityInheritance instance() {
        return INSTANCE;
    }
}
