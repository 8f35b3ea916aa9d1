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

    /** Makes {@link #run} return, after the handler that it is running, if any, has returned. */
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
            while (true) {
                VmLink[] links = links();
                if (links == null || Thread.currentThread().isInterrupted()) {
                    break;
                }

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
        if (handler == null) {
            // The link was removed, or the dispatcher shut down, since the links were listed.
            return;
        }

        LinkMessage message;
        try {
            message = link.receive(false);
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
