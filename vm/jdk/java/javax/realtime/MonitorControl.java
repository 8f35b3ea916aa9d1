package javax.realtime;

/** How a monitor avoids priority inversion. Every monitor has priority inheritance, and may have a ceiling as well. */
public abstract class MonitorControl {
    /** For subclasses. Only the two of this package can govern a monitor. */
    protected MonitorControl() {
    }

    /** The policy that new objects get. */
    public static MonitorControl getMonitorControl() {
        return withCeiling(Vm.ceiling(null));
    }

    /** The policy of an object's monitor. */
    public static MonitorControl getMonitorControl(Object object) {
        return withCeiling(Vm.ceiling(Require.given(object, "the object")));
    }

    /**
     * Sets the policy of all objects that are made from now on, and returns the former. Null changes nothing. A ceiling
     * slows allocation.
     */
    public static MonitorControl setMonitorControl(MonitorControl policy) {
        return replace(null, policy);
    }

    /**
     * Sets the policy of an object's monitor, at once even if it is held, and returns the former. Null changes nothing.
     *
     * @throws UnsupportedOperationException for an object in the common space
     */
    public static MonitorControl setMonitorControl(Object object, MonitorControl policy) {
        return replace(Require.given(object, "the object"), policy);
    }

    /** Sets the policy of an object's monitor, or with a null object that of new objects. Returns the former. */
    private static MonitorControl replace(Object object, MonitorControl policy) {
        MonitorControl former = withCeiling(Vm.ceiling(object));
        if (policy == null) {
            return former;
        }

        RealtimeSystem.getSecurityManager().checkSetMonitorControl(policy);
        int ceiling = policy instanceof PriorityCeilingEmulation emulation ? emulation.getCeiling() : 0;
        if (policy != withCeiling(ceiling)) {
            throw new UnsupportedOperationException(policy.getClass().getName() + " cannot govern a monitor");
        }
        Vm.setCeiling(object, ceiling);
        return former;
    }

    /** The VM stores a policy as its ceiling alone, and 0 stands for priority inheritance. */
    private static MonitorControl withCeiling(int ceiling) {
        return ceiling == 0 ? PriorityInheritance.instance() : PriorityCeilingEmulation.instance(ceiling);
    }
}
