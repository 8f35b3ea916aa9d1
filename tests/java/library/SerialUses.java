import java.io.*;
import java.math.BigDecimal;
import java.time.*;
import java.util.*;
import java.util.concurrent.ConcurrentHashMap;

/** Serialization. */
public class SerialUses extends Opened {
    record Reading(String sensor, double[] values, DayOfWeek day) implements Serializable {
    }

    static final class Node implements Serializable {
        private static final long serialVersionUID = 1;

        Node next = this;
        int number = 7;
    }

    interface Step extends Serializable {
        int take();
    }

    final Node kept = new Node();
    final ByteArrayOutputStream sink = new ByteArrayOutputStream(4096);
    final ObjectOutputStream numbers = new ObjectOutputStream(sink);
    final ObjectInputStream incoming = new ObjectInputStream(new ByteArrayInputStream(twoNodes()));

    SerialUses() throws IOException {
    }

    static byte[] twoNodes() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(new Node());
            out.writeObject(new Node());
        }
        return bytes.toByteArray();
    }

    @Override
    void use() throws Exception {
        numbers.writeUTF("number " + sink.size());
        numbers.writeLong(1);
        numbers.writeObject(kept);
        numbers.writeUnshared(new int[2]);
        numbers.flush();
        Show.values("incoming", ((Node) incoming.readObject()).number);

        Step step = () -> 3;
        List<Object> all = List.of(kept, new Reading("a", new double[] {1}, DayOfWeek.MONDAY), step,
                new HashMap<>(Map.of("key", new BigDecimal("1.5"))), new ConcurrentHashMap<>(Map.of(1, 'c')),
                new TreeSet<>(Set.of(2L)), LocalDate.of(2020, 1, 2), Locale.FRANCE, String.class, new int[][] {{1}},
                EnumSet.of(Month.MAY));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(all);
            out.writeObject(new IOException("sent"));
            Show.thrown("not serializable", () -> new ObjectOutputStream(bytes).writeObject(new Object()));
        }

        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray()))) {
            List<?> read = (List<?>) in.readObject();
            Show.values("read", ((Node) read.get(0)).next.number, ((Reading) read.get(1)).values(),
                    ((Step) read.get(2)).take(), read.subList(3, read.size()).toArray(), in.readObject());
        }
        Show.values("described", ObjectStreamClass.lookup(Reading.class), ObjectStreamClass.lookup(int[].class));
    }

    public static void main(String[] args) throws Exception {
        new SerialUses().useTwice();
    }
}
