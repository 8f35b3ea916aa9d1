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
 * A message as the VM takes and gives it: its parts in prefix order, each as an object and three numbers. The first
 * number is its kind, and the others are an offset and a length, a count of parts, or a status.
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
            for (int i = part.kind == Kind.COMPOSITE ? part.length : 0; i > 0; i--) {
                work.push(((LinkMessage[]) part.value)[i - 1]);
            }
        }
        Parcel parcel = new Parcel(new int[Math.multiplyExact(3, parts.size())], new Object[parts.size()]);
        for (int index = 0; index < parts.size(); index++) {
            parcel.pack(index, parts.get(index));
        }
        return parcel;
    }

    /** Builds the message from its last part on, so that a composite finds its own on the stack. */
    LinkMessage open() {
        Deque<LinkMessage> built = new ArrayDeque<>();
        for (int index = numbers.length / 3 - 1; index >= 0; index--) {
            built.push(unpack(index, built));
        }
        return built.pop();
    }

    private void pack(int index, Message part) throws ClosedLinkException {
        if (part.value instanceof Socket socket && (socket.isClosed() || !socket.isConnected())
                || part.value instanceof ServerSocket server && (server.isClosed() || !server.isBound())) {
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
