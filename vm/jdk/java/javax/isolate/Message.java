package javax.isolate;

import java.util.Arrays;
import java.util.Objects;

/** The only kind of {@link LinkMessage}. */
final class Message extends LinkMessage {
    /** The VM knows these by their ordinals. */
    enum Kind { COMPOSITE, DATA, ISOLATE, LINK, SERVER_SOCKET, SOCKET, STATUS, STRING }

    final Kind kind;
    final Object value;
    /** The range of the array that is sent, for data and composites. Both are zero for the other kinds. */
    final int offset;
    final int length;

    Message(Kind kind, Object value) {
        this(kind, value, 0, 0);
    }

    Message(Kind kind, Object value, int offset, int length) {
        this.kind = kind;
        this.value = Objects.requireNonNull(value);
        this.offset = offset;
        this.length = length;
    }

    @Override
    Kind kind() {
        return kind;
    }

    @Override
    public Object extract() {
        if (value instanceof byte[] bytes && length < bytes.length) {
            return Arrays.copyOfRange(bytes, offset, offset + length);
        }
        return value instanceof LinkMessage[] messages ? messages.clone() : value;
    }

    @Override
    public String toString() {
        return switch (kind) {
            case COMPOSITE -> Arrays.toString((LinkMessage[]) value);
            case DATA -> length + " bytes";
            default -> value.toString();
        };
    }
}
