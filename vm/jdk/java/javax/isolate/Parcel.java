package javax.isolate;

import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import javax.isolate.IsolateStatus.ExitReason;
import javax.isolate.IsolateStatus.State;
import javax.isolate.Message.Kind;

/**
 * A message flattened into two arrays, which is how the VM takes and gives it. The parts are in prefix order, so a
 * composite comes before its children. Each has one entry in {@code objects} and three in {@code numbers}: the ordinal
 * of its kind, and two that depend on the kind.
 *
 * <ul>
 * <li>Data: the offset and the length.
 * <li>Composite: the number of children, twice.
 * <li>Status: the state and the exit reason, and then the exit code. The state's ordinal is the low byte. Above it is
 *     the reason's ordinal plus one, or zero if there is no reason.
 * </ul>
 */
final class Parcel {
    private static final Kind[] KINDS = Kind.values();

    final int[] numbers;
    final Object[] objects;

    Parcel(int[] numbers, Object[] objects) {
        this.numbers = numbers;
        this.objects = objects;
    }

    static Parcel of(LinkMessage message) throws ClosedLinkException {
        List<Message> parts = new ArrayList<>();
        Deque<LinkMessage> work = new ArrayDeque<>(List.of(message));
        while (!work.isEmpty()) {
            Message part = (Message) work.pop();
            parts.add(part);
            if (part.kind == Kind.COMPOSITE) {
                // The last child is pushed first, so that the first is popped first.
                for (int i = part.length - 1; i >= 0; i--) {
                    work.push(((LinkMessage[]) part.value)[i]);
                }
            }
        }

        Parcel parcel = new Parcel(new int[Math.multiplyExact(3, parts.size())], new Object[parts.size()]);
        for (int index = 0; index < parts.size(); index++) {
            parcel.pack(index, parts.get(index));
        }
        return parcel;
    }

    /** Rebuilds the message from its last part backwards, so that a composite finds its children on the stack. */
    LinkMessage open() {
        Deque<LinkMessage> built = new ArrayDeque<>();
        for (int index = numbers.length / 3 - 1; index >= 0; index--) {
            built.push(unpack(index, built));
        }
        return built.pop();
    }

    private void pack(int index, Message part) throws ClosedLinkException {
        if (isUnusableSocket(part.value)) {
            throw new ClosedLinkException("the message holds a socket that is closed, or not yet in use");
        }

        numbers[3 * index] = part.kind.ordinal();
        numbers[3 * index + 1] = part.kind == Kind.COMPOSITE ? part.length : part.offset;
        numbers[3 * index + 2] = part.length;
        if (part.value instanceof IsolateStatus status) {
            int reason = status.getExitReason() == null ? 0 : status.getExitReason().ordinal() + 1;
            numbers[3 * index + 1] = status.getState().ordinal() | reason << Byte.SIZE;
            numbers[3 * index + 2] = status.getExitCode();
        }

        objects[index] = switch (part.kind) {
            case ISOLATE -> ((Isolate) part.value).handle;
            case LINK -> VmLink.handleOf((Link) part.value);
            default -> part.value;
        };
    }

    private static boolean isUnusableSocket(Object value) {
        if (value instanceof Socket socket) {
            return socket.isClosed() || !socket.isConnected();
        }
        if (value instanceof ServerSocket server) {
            return server.isClosed() || !server.isBound();
        }
        return false;
    }

    private LinkMessage unpack(int index, Deque<LinkMessage> built) {
        Kind kind = KINDS[numbers[3 * index]];
        int first = numbers[3 * index + 1];
        int second = numbers[3 * index + 2];
        return switch (kind) {
            case COMPOSITE -> {
                LinkMessage[] messages = new LinkMessage[first];
                for (int i = 0; i < first; i++) {
                    messages[i] = built.pop();
                }
                yield new Message(kind, messages, 0, first);
            }
            case ISOLATE -> new Message(kind, Isolate.of(objects[index]));
            case LINK -> new Message(kind, new VmLink(objects[index]));
            case STATUS -> {
                int reason = first >> Byte.SIZE;
                State state = State.values()[(byte) first];
                ExitReason exitReason = reason == 0 ? null : ExitReason.values()[reason - 1];
                yield new Message(kind, new IsolateStatus(state, exitReason, second));
            }
            default -> new Message(kind, objects[index], first, second);
        };
    }
}
