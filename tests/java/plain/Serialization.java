import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Externalizable;
import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;

/** Object streams: their exact bytes, cycles, hooks, records, lambdas, proxies, and computed version numbers. */
@SuppressWarnings("serial")
public class Serialization {
    static class Base {
        int constructed = 5;
    }

    static class Node extends Base implements Serializable {
        static final Object INITIALISED = new Object();
        final long wide;
        final String name;
        transient int dropped = 9;
        Node next = this;

        Node(long wide, String name) {
            this.wide = wide;
            this.name = name;
            constructed = 6;
        }

        private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
            in.defaultReadObject();
            dropped--;
        }
    }

    static class Bare extends Node {
        Bare() {
            super(0, "");
        }
    }

    record Point(int x, double y, List<String> tags) implements Serializable { }

    public static class External implements Externalizable {
        String text = "unread";

        public External() { }
        @Override public void writeExternal(ObjectOutput out) throws IOException { out.writeUTF("written"); }
        @Override public void readExternal(ObjectInput in) throws IOException { text = in.readUTF(); }
        @Override public String toString() { return text; }
    }

    record Echo(String prefix) implements InvocationHandler, Serializable {
        @Override
        public Object invoke(Object proxy, Method method, Object[] arguments) {
            return prefix + method.getName();
        }
    }

    /** Reads with whichever loader is nearest on the stack. */
    static class Reader implements Supplier<Object> {
        @Override
        public Object get() {
            try {
                ByteArrayOutputStream bytes = new ByteArrayOutputStream();
                new ObjectOutputStream(bytes).writeObject(Reader.class);
                return new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject() == getClass();
            } catch (IOException | ClassNotFoundException e) {
                return e;
            }
        }
    }

    public static void main(String[] args) throws Exception {
        Node node = copy(new Node(Long.MIN_VALUE, "n\u00e9\0"));
        Show.values("node", node.wide, node.name.length(), node.dropped, node.constructed, node.next == node);
        for (Object value : new Object[] {new Point(1, -0.0, List.of("a")), new External(), TimeUnit.DAYS, int.class,
            new long[][] {{1}, null}, new BigDecimal("1e-40"), LocalDate.EPOCH, EnumSet.of(TimeUnit.HOURS),
            new TreeMap<>(Map.of(1, 'a', 2, 'b')), new ConcurrentHashMap<>(Map.of("k", 1f)), new StringBuffer("b")}) {
            Show.values("value", copy(value), Arrays.hashCode(write(value)));
        }
        int captured = args.length + 3;
        Function<Integer, Integer> lambda = (Function<Integer, Integer> & Serializable) x -> x * captured;
        Supplier<String> bound = (Supplier<String> & Serializable) "text"::toUpperCase;
        Show.values("lambdas", copy(lambda).apply(2), copy(bound).get(), Arrays.hashCode(write(lambda)),
                Arrays.hashCode(write(bound)), copy(Comparator.<String>naturalOrder().reversed()
                        .thenComparing(Comparator.naturalOrder())).compare("a", "b"));
        Object proxy = Proxy.newProxyInstance(Node.class.getClassLoader(), new Class<?>[] {Supplier.class},
                new Echo("proxy "));
        Show.values("proxy", ((Supplier<?>) copy(proxy)).get(), Arrays.hashCode(write(proxy)));
        Throwable thrown = new IOException("outer", new Error("inner"));
        Show.values("throwable", copy(thrown).getCause(), copy(thrown).getStackTrace());
        for (Class<?> type : List.of(Node.class, Bare.class, Point.class, External.class, int[].class,
                Node[][].class)) {
            Show.values("version", type, ObjectStreamClass.lookup(type).getSerialVersionUID());
        }
        Show.values("loader", ((Supplier<?>) new OwnLoader(name -> name.endsWith("Reader"))
                .make("Serialization$Reader")).get());
        Show.message("not serializable", () -> write(new Base()));
        Show.thrown("a plain lambda", () -> write((Runnable) () -> { }));
        Show.message("filtered", () -> {
            ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(write(new int[9])));
            in.setObjectInputFilter(ObjectInputFilter.Config.createFilter("maxarray=8"));
            in.readObject();
        });
    }

    static byte[] write(Object value) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(value);
        }
        return bytes.toByteArray();
    }

    @SuppressWarnings("unchecked")
    static <T> T copy(T value) throws IOException, ClassNotFoundException {
        return (T) new ObjectInputStream(new ByteArrayInputStream(write(value))).readObject();
    }
}
