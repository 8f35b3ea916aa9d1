package javax.isolate;

/** What a {@link LinkMessageDispatcher} calls for one link. */
public interface LinkMessageHandler {
    /** A message has arrived. */
    void messageReceived(LinkMessageDispatcher dispatcher, Link link, LinkMessage message);

    /** Receiving has failed. If the link is closed, it has been removed from the dispatcher. */
    void receiveFailed(LinkMessageDispatcher dispatcher, Link link, Throwable failure);
}
