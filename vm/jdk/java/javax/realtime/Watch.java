package javax.realtime;

/**
 * A daemon thread that acts on time for an object of this package: it fires a timer, a timeout, a signal's event, or
 * miss and overrun handlers. Its priority is above that of all the application's threads. It may touch the heap, and
 * must not allocate there.
 */
abstract class Watch extends Carrier {
    Watch(String name) {
        super(name, new PriorityParameters(PriorityScheduler.MAX_PRIORITY), null, null, null, null, false);
        Vm.setPriority(this, PriorityScheduler.MAX_PRIORITY + 1);
    }

    @Override
    public abstract void run();
}
