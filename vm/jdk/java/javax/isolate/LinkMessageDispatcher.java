package javax.isolate;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;

/** Receives from any number of links on the one thread that runs it, each in its turn. */
public final class LinkMessageDispatcher implements Runnable {
    private final Map<VmLink, LinkMessageHandler> handlers = new LinkedHashMap<>();
    private Thread runner;
    private boolean isShutDown;

    /** Makes a dispatcher without links. */
    public LinkMessageDispatcher() {
    }

    /**
     * Adds a link, or gives it another handler.
     *
     * @throws IllegalArgumentException if the caller is not its receiver
     */
    public synchronized void add(Link link, LinkMessageHandler handler) {
        if (!link.getReceiver().equals(Isolate.currentIsolate())) {
            throw new IllegalArgumentException("the current isolate is not the link's receiver");
        }
        handlers.put(VmLink.of(link), Objects.requireNonNull(handler, "handler"));
        LockSupport.unpark(runner);
    }

    /** Stops receiving from a link, which stays open. */
    public synchronized void remove(Link link) {
        handlers.remove(link);
        LockSupport.unpark(runner);
    }

    /** Makes {@link #run} return once any handler that it is in has. */
    public synchronized void shutdown() {
        isShutDown = true;
        LockSupport.unpark(runner);
    }

    /**
     * Dispatches until {@link #shutdown}, or until the thread is interrupted.
     *
     * @throws IllegalStateException if it is running already
     */
    @Override
    public void run() {
        setRunner(Thread.currentThread());
        try {
            for (VmLink[] links; (links = links()) != null && !Thread.currentThread().isInterrupted();) {
                Object[] handles = new Object[links.length];
                for (int i = 0; i < links.length; i++) {
                    handles[i] = VmLink.handleOf(links[i]);
                }
                Vm.awaitAny(handles);
                for (VmLink link : links) {
                    dispatch(link);
                }
            }
        } finally {
            setRunner(null);
        }
    }

    private void dispatch(VmLink link) {
        LinkMessageHandler handler = handlerOf(link);
        LinkMessage message;
        try {
            message = handler == null ? null : link.receive(false);
        } catch (IOException failure) {
            if (failure instanceof ClosedLinkException) {
                remove(link);
            }
            handler.receiveFailed(this, link, failure);
            return;
        }
        if (message != null) {
            handler.messageReceived(this, link, message);
        }
    }

    private synchronized void setRunner(Thread thread) {
        if (thread != null && runner != null) {
            throw new IllegalStateException("the dispatcher is running already");
        }
        runner = thread;
    }

    /** Null once it is shut down. */
    private synchronized VmLink[] links() {
        return isShutDown ? null : handlers.keySet().toArray(new VmLink[0]);
    }

    private synchronized LinkMessageHandler handlerOf(VmLink link) {
        return isShutDown ? null : handlers.get(link);
    }
}
