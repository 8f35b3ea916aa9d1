package javax.realtime;

/** The parameter objects of one thread, or of the handler that it carries. A change that is refused changes nothing. */
final class Settings {
    final RealtimeThread thread;
    private final boolean noHeap;

    volatile PriorityParameters scheduling;
    volatile ReleaseParameters release;
    volatile MemoryParameters memory;
    volatile ProcessingGroupParameters group;

    /** What the feasibility test knows of the thread. Null until the test is first asked about it. */
    Load load;
    /** The group's watch. A no-heap thread can always load it from here, whereas the group may be on the heap. */
    GroupWatch groupWatch;
    /** The thread's processor time when it joined its group, or when the group was last charged for it. */
    long cpuCharged;
    /** Whether the thread has ended. Never true of a carrier, which can be launched again. */
    boolean hasEnded;
    /** For each kind of parameter object, the link to the next of its {@link Users}. */
    final Settings[] nextUser = new Settings[Users.KINDS];
    /** Where {@link Users#admit} tries a store. It is never read. */
    Users probe;

    Settings(RealtimeThread thread, boolean noHeap) {
        this.thread = thread;
        this.noHeap = noHeap;
    }

    /** Gives a new thread its parameters. Its priority is by default a copy of a real-time creator's, or the norm. */
    void begin(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            ProcessingGroupParameters group) {
        if (thread instanceof Watch) {
            // It has no releases of its own to describe.
            setScheduling(scheduling);
            return;
        }
        if (scheduling == null) {
            if (Thread.currentThread() instanceof RealtimeThread creator) {
                scheduling = (SchedulingParameters) creator.settings.scheduling.clone();
            } else {
                scheduling = new PriorityParameters(PriorityScheduler.priorityIn(null));
            }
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
                release.timing().users.admit(this);
            }
            if (memory != null) {
                memory.users.admit(this);
            }
            if (group != null) {
                group.timing().users.admit(this);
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

    /** Null stands for the default priority. */
    void setScheduling(SchedulingParameters given) {
        check(given, null, null, null);
        PriorityParameters parameters;
        if (given != null) {
            parameters = (PriorityParameters) given;
        } else {
            parameters = newParameters(PriorityParameters.class, PriorityScheduler.priorityIn(null));
        }

        synchronized (Users.LOCK) {
            if (parameters != scheduling) {
                Users.move(this, scheduling == null ? null : scheduling.users, parameters.users);
                scheduling = parameters;
                apply(Users.OF_PRIORITY);
            }
        }
    }

    /** Null stands for new aperiodic parameters. */
    void setRelease(ReleaseParameters given) {
        check(null, given, null, null);
        ReleaseParameters parameters = given == null ? newAperiodicParameters() : given;
        // Make the watch before taking the lock, so that no-heap threads do not wait for the lock meanwhile.
        thread.releases.prepareFor(parameters.timing());
        synchronized (Users.LOCK) {
            Users.move(this, release == null ? null : release.timing().users, parameters.timing().users);
            release = parameters;
            thread.releases.associate(parameters);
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
            Users from = group == null ? null : group.timing().users;
            Users.move(this, from, parameters == null ? null : parameters.timing().users);
            group = parameters;
            groupWatch = parameters == null ? null : parameters.watch();
            cpuCharged = Vm.cpuTime(thread);
            apply(Users.OF_GROUP);
        }
    }

    /** Changes the priority of this thread alone. If others share its parameters, it gets new ones of its own. */
    void setPriority(int priority) {
        PriorityScheduler.checkRange(priority);
        synchronized (Users.LOCK) {
            // A thread that has ended is not counted among the users.
            boolean isShared = scheduling.users.count() > (hasEnded ? 0 : 1);
            if (!isShared) {
                scheduling.assign(priority);
                return;
            }
        }

        PriorityParameters own;
        if (scheduling instanceof ImportanceParameters shared) {
            own = newParameters(ImportanceParameters.class, priority);
            ((ImportanceParameters) own).setImportance(shared.getImportance());
        } else {
            own = newParameters(PriorityParameters.class, priority);
        }
        setScheduling(own);
    }

    /** Puts the values of one kind of parameter object into effect. Needs {@link Users#LOCK}. */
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

    /** The thread will not run again. Needs {@link Users#LOCK}. */
    void end() {
        hasEnded = true;
        if (load != null) {
            Feasibility.unlink(load);
        }
        if (groupWatch != null) {
            groupWatch.dismiss(this);
        }
    }

    private ReleaseParameters newAperiodicParameters() {
        if (Helpers.isInCurrentArea(this)) {
            return new AperiodicParameters();
        }
        return (ReleaseParameters) Constructors.beside(this, AperiodicParameters.class);
    }

    /** New parameters in the thread's own area, whichever is current. */
    private PriorityParameters newParameters(Class<? extends PriorityParameters> type, int priority) {
        PriorityParameters own = (PriorityParameters) Constructors.beside(this, type);
        own.priority = priority;
        return own;
    }
}
