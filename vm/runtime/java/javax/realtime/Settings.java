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
                    : new PriorityParameters(PriorityScheduler.instance().getNormPriority());
        }
        MemoryParameters.impose(null, thread);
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

    /** Replaces those of the parameter objects that differ. Null scheduling parameters stand for the norm. */
    void set(SchedulingParameters scheduling, ReleaseParameters release, MemoryParameters memory,
            ProcessingGroupParameters group) {
        check(scheduling, release, memory, group);
        // What has to be made is made before the lock is taken, since no-heap threads wait for that.
        PriorityParameters priority = scheduling != null ? (PriorityParameters) scheduling
                : own(PriorityParameters.class, PriorityScheduler.instance().getNormPriority());
        thread.releases.prepareFor(release);
        synchronized (Users.LOCK) {
            follow(priority);
            if (release != this.release) {
                Users.move(this, this.release == null ? null : this.release.users,
                        release == null ? null : release.users);
                this.release = release;
                apply(Users.OF_RELEASE);
            }
            if (memory != this.memory) {
                Users.move(this, this.memory == null ? null : this.memory.users, memory == null ? null : memory.users);
                this.memory = memory;
                apply(Users.OF_LIMITS);
            }
            if (group != this.group) {
                join(group);
            }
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
        synchronized (Users.LOCK) {
            follow(own);
        }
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
        } else if (groupWatch != null) {
            groupWatch.alertIf(thread.releases.isOpen);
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

    private void follow(PriorityParameters parameters) {
        if (parameters != scheduling) {
            Users.move(this, scheduling == null ? null : scheduling.users, parameters.users);
            scheduling = parameters;
            apply(Users.OF_PRIORITY);
        }
    }

    private void join(ProcessingGroupParameters parameters) {
        if (groupWatch != null) {
            groupWatch.dismiss(this);
        }
        Users.move(this, group == null ? null : group.users, parameters == null ? null : parameters.users);
        group = parameters;
        groupWatch = parameters == null ? null : parameters.watch;
        cpuCharged = Vm.cpuTime(thread);
        apply(Users.OF_GROUP);
    }

    /** New parameters in the thread's own area, whichever is current. */
    private PriorityParameters own(Class<? extends PriorityParameters> type, int priority) {
        PriorityParameters own = (PriorityParameters) Constructors.beside(this, type);
        own.priority = priority;
        return own;
    }
}
