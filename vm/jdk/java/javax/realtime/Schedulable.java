package javax.realtime;

/**
 * Logic that a real-time scheduler runs, and that has a scope stack. It and its parameter objects refer to each other,
 * so they must be in the same scope or all outside scopes. {@link PriorityScheduler#isFeasible} describes feasibility.
 */
public interface Schedulable extends Runnable {
    /** The scheduler that runs it. */
    Scheduler getScheduler();

    /** Its priority. */
    SchedulingParameters getSchedulingParameters();

    /** When it is released. */
    ReleaseParameters getReleaseParameters();

    /** Its limits on allocation, or null. */
    MemoryParameters getMemoryParameters();

    /** The group whose budget it shares, or null. */
    ProcessingGroupParameters getProcessingGroupParameters();

    /** Chooses the scheduler. */
    void setScheduler(Scheduler scheduler);

    /** Chooses the scheduler and replaces all parameters, or if one is refused, none. */
    void setScheduler(Scheduler scheduler, SchedulingParameters scheduling, ReleaseParameters release,
            MemoryParameters memory, ProcessingGroupParameters group);

    /** Replaces the priority. Null stands for the scheduler's default. */
    void setSchedulingParameters(SchedulingParameters scheduling);

    /** Replaces the release parameters. Null stands for new {@link AperiodicParameters}. */
    void setReleaseParameters(ReleaseParameters release);

    /** Replaces the limits on allocation. Null lifts them. */
    void setMemoryParameters(MemoryParameters memory);

    /** Moves it to a processing group, or with null out of any. */
    void setProcessingGroupParameters(ProcessingGroupParameters group);

    /** Joins the feasibility set in any case. Returns whether the set is feasible then. */
    boolean addToFeasibility();

    /** Joins the feasibility set if that is feasible then, and returns whether it is. */
    boolean addIfFeasible();

    /** Leaves the feasibility set. False if it was not a member. */
    boolean removeFromFeasibility();

    /** Takes these parameters and joins the feasibility set, if that is feasible then. Returns whether it is. */
    boolean setIfFeasible(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            ProcessingGroupParameters group);

    /** The same, keeping the other parameters. */
    boolean setIfFeasible(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory);

    /** The same, keeping the other parameters. */
    boolean setIfFeasible(ReleaseParameters release, MemoryParameters memory, ProcessingGroupParameters group);

    /** The same, keeping the other parameters. */
    boolean setIfFeasible(ReleaseParameters release, MemoryParameters memory);

    /** The same, keeping the other parameters. */
    boolean setIfFeasible(ReleaseParameters release, ProcessingGroupParameters group);

    /** The same, keeping the other parameters. */
    boolean setSchedulingParametersIfFeasible(SchedulingParameters scheduling);

    /** The same, keeping the other parameters. */
    boolean setReleaseParametersIfFeasible(ReleaseParameters release);

    /** The same, keeping the other parameters. */
    boolean setMemoryParametersIfFeasible(MemoryParameters memory);

    /** The same, keeping the other parameters. */
    boolean setProcessingGroupParametersIfFeasible(ProcessingGroupParameters group);
}
