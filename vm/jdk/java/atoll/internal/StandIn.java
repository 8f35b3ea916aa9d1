package atoll.internal;

/**
 * What the library's locks and queues refer to in place of a thread that they may not. The VM makes it, with that
 * thread's id and name, and passes an unpark or an interrupt on. It never runs.
 */
final class StandIn extends Thread {
    private StandIn() {
    }

    @Override
    public native void interrupt();

    @Override
    public native boolean isInterrupted();
}
