package javax.isolate;

/** A handler that ignores failures. */
public abstract class AbstractLinkMessageHandler implements LinkMessageHandler {
    /** For subclasses. */
    public AbstractLinkMessageHandler() {
    }

    @Override
    public void receiveFailed(LinkMessageDispatcher dispatcher, Link link, Throwable failure) {
    }
}
