package javax.realtime;

/** A daemon that outranks all of the application's threads. It may touch the heap, and must not allocate there. */
abstract class Watch extends Carrier {
    Watch(String name) {
        super(name, new PriorityParameters(PriorityScheduler.MAX_PRIORITY), null, null, null, null, false);
        Vm.setPriority(this, PriorityScheduler.MAX_PRIORITY + 1);
    }

    @Override
    public abstract void run();
}
