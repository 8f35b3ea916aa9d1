package javax.realtime;

/** Logic that a real-time scheduler runs, and that has a scope stack. */
public interface Schedulable extends Runnable {
    /** The scheduler that runs it. */
    Scheduler getScheduler();

    /** Its priority. */
    SchedulingParameters getSchedulingParameters();

    /** When it is released, or null. */
    ReleaseParameters getReleaseParameters();

    /** Its limits on allocation, or null. */
    MemoryParameters getMemoryParameters();

    /** The group whose budget it shares, or null. */
    ProcessingGroupParameters getProcessingGroupParameters();

    /** Chooses the scheduler. */
    void setScheduler(Scheduler scheduler);

    /** Chooses the scheduler and replaces all parameters. */
    void setScheduler(Scheduler scheduler, SchedulingParameters scheduling, ReleaseParameters release,
            MemoryParameters memoryParameters, ProcessingGroupParameters group);

    /** Replaces the priority. Null stands for the scheduler's default. */
    void setSchedulingParameters(SchedulingParameters scheduling);

    /** Replaces the release parameters. */
    void setReleaseParameters(ReleaseParameters release);

    /** Replaces the limits on allocation. Null lifts them. */
    void setMemoryParameters(MemoryParameters memory);

    /** Moves it to a processing group, or with null out of any. */
    void setProcessingGroupParameters(ProcessingGroupParameters group);
}
