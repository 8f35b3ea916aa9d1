package javax.realtime;

/** The parameter objects of one thread, or of the handler that it carries. A change that is refused changes nothing. */
final class Settings {
    final RealtimeThread thread;
    private final boolean noHeap;

    volatile PriorityParameters scheduling;
    volatile ReleaseParameters release;
    volatile MemoryParameters memory;
    volatile ProcessingGroupParameters group;

    /** Null until its feasibility is first asked about. */
    Load load;
    /** That of the group, which may be on the heap while this never is. */
    GroupWatch groupWatch;
    /** How much of the thread's processor time its group need not be charged for any more. */
    long cpuCharged;
    /** A carrier never ends. */
    boolean hasEnded;
    /** These two belong to {@link Users}. */
    final Settings[] nextUser = new Settings[Users.KINDS];
    Users probe;

    Settings(RealtimeThread thread, boolean noHeap) {
        this.thread = thread;
        this.noHeap = noHeap;
    }

    /** Gives a new thread its parameters. Its priority is by default a copy of a real-time creator's, or the norm. */
    void begin(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            ProcessingGroupParameters group) {
        if (scheduling == null) {
            scheduling = Thread.currentThread() instanceof RealtimeThread creator
                    ? (SchedulingParameters) creator.settings.scheduling.clone()
                    : new PriorityParameters(PriorityScheduler.priorityIn(null));
        }
        set(scheduling, release, memory, group);
    }

    /** Throws what giving these to the thread would throw. Each may be null. */
    void check(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            ProcessingGroupParameters group) {
        if (noHeap) {
            NoHeapRealtimeThread.offHeap(scheduling, "scheduling parameters");
            NoHeapRealtimeThread.offHeap(release, "release parameters");
            NoHeapRealtimeThread.offHeap(memory, "memory parameters");
            NoHeapRealtimeThread.offHeap(group, "processing group");
        }
        synchronized (Users.LOCK) {
            if (scheduling != null) {
                PriorityScheduler.priorityIn(scheduling);
                ((PriorityParameters) scheduling).users.admit(this);
            }
            if (release != null) {
                release.users.admit(this);
            }
            if (memory != null) {
                memory.users.admit(this);
            }
            if (group != null) {
                group.users.admit(this);
            }
        }
    }

    /** Replaces all the parameter objects. */
    void set(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            ProcessingGroupParameters group) {
        check(scheduling, release, memory, group);
        setScheduling(scheduling);
        setRelease(release);
        setMemory(memory);
        setGroup(group);
    }

    /** Null stands for the norm. */
    void setScheduling(SchedulingParameters given) {
        check(given, null, null, null);
        PriorityParameters parameters = given != null ? (PriorityParameters) given
                : own(PriorityParameters.class, PriorityScheduler.priorityIn(null));
        synchronized (Users.LOCK) {
            if (parameters != scheduling) {
                Users.move(this, scheduling == null ? null : scheduling.users, parameters.users);
                scheduling = parameters;
                apply(Users.OF_PRIORITY);
            }
        }
    }

    void setRelease(ReleaseParameters parameters) {
        check(null, parameters, null, null);
        // A watch is best made before the lock is taken, since no-heap threads wait for that.
        thread.releases.prepareFor(parameters);
        synchronized (Users.LOCK) {
            Users.move(this, release == null ? null : release.users, parameters == null ? null : parameters.users);
            release = parameters;
            apply(Users.OF_RELEASE);
        }
    }

    void setMemory(MemoryParameters parameters) {
        check(null, null, parameters, null);
        synchronized (Users.LOCK) {
            Users.move(this, memory == null ? null : memory.users, parameters == null ? null : parameters.users);
            memory = parameters;
            apply(Users.OF_LIMITS);
        }
    }

    void setGroup(ProcessingGroupParameters parameters) {
        check(null, null, null, parameters);
        synchronized (Users.LOCK) {
            if (groupWatch != null) {
                groupWatch.dismiss(this);
            }
            Users.move(this, group == null ? null : group.users, parameters == null ? null : parameters.users);
            group = parameters;
            groupWatch = parameters == null ? null : parameters.watch;
            cpuCharged = Vm.cpuTime(thread);
            apply(Users.OF_GROUP);
        }
    }

    /** Changes the priority of this thread alone. */
    void setPriority(int priority) {
        PriorityScheduler.checkRange(priority);
        synchronized (Users.LOCK) {
            if (scheduling.users.count() <= (hasEnded ? 0 : 1)) {
                scheduling.assign(priority);
                return;
            }
        }
        PriorityParameters own;
        if (scheduling instanceof ImportanceParameters shared) {
            own = own(ImportanceParameters.class, priority);
            ((ImportanceParameters) own).setImportance(shared.getImportance());
        } else {
            own = own(PriorityParameters.class, priority);
        }
        setScheduling(own);
    }

    /** Puts the values of one kind of parameter object into effect. Needs the lock. */
    void apply(int kind) {
        if (load != null) {
            load.describe(scheduling.priority, release, group);
        }
        if (kind == Users.OF_PRIORITY) {
            Vm.setPriority(thread, scheduling.priority);
        } else if (kind == Users.OF_RELEASE) {
            thread.releases.follow(release);
        } else if (kind == Users.OF_LIMITS) {
            MemoryParameters.impose(memory, thread);
        } else {
            thread.releases.alertGroup(System.nanoTime());
        }
    }

    /** The thread will not run again. Needs the lock. */
    void end() {
        hasEnded = true;
        if (load != null) {
            Feasibility.unlink(load);
        }
        if (groupWatch != null) {
            groupWatch.dismiss(this);
        }
    }

    /** New parameters in the thread's own area, whichever is current. */
    private PriorityParameters own(Class<? extends PriorityParameters> type, int priority) {
        PriorityParameters own = (PriorityParameters) Constructors.beside(this, type);
        own.priority = priority;
        return own;
    }
}
