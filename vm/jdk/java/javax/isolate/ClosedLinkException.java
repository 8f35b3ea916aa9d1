package javax.isolate;

import java.io.IOException;

/** A link is closed, or one of its ends has ended. */
public class ClosedLinkException extends IOException {
    private static final long serialVersionUID = 1L;

    /** Makes one without a message. */
    public ClosedLinkException() {
    }

    /** Makes one with a message. */
    public ClosedLinkException(String message) {
        super(message);
    }
}
