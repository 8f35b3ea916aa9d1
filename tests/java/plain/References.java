import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.ref.Cleaner;
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;

/** Weak, soft and phantom references, their queues, cleaners, and finalizers that throw or revive. */
public class References {
    static final AtomicInteger FINALIZED = new AtomicInteger();
    static final List<String> NAMES = new CopyOnWriteArrayList<>();
    static volatile Phoenix revived;

    static final class Phoenix {
        final int[] contents = {1, 2, 3};

        @Override
        @SuppressWarnings("deprecation")
        protected void finalize() {
            FINALIZED.incrementAndGet();
            revived = this;
            throw new IllegalStateException("ignored");
        }
    }

    /** Refuses construction before it calls the constructor of {@code Object}. */
    static class Guarded {
        Guarded(boolean isAllowed) {
            this(check(isAllowed));
        }

        private Guarded(Void checked) {}

        static Void check(boolean isAllowed) {
            if (!isAllowed) {
                throw new SecurityException();
            }
            return null;
        }
    }

    static class Named extends Guarded implements Cloneable {
        String name;

        Named(boolean isAllowed, String name) {
            super(isAllowed);
            this.name = name;
            if (name.equals("failed late")) {
                throw new IllegalStateException();
            }
        }

        Named(String name) {
            this(true, name);
        }

        void cloneAs(String other) throws CloneNotSupportedException {
            ((Named) clone()).name = other;
        }

        @Override
        @SuppressWarnings("deprecation")
        protected void finalize() {
            NAMES.add(String.valueOf(name));
        }
    }

    static class Stored implements Serializable {
        private static final long serialVersionUID = 1;

        @Override
        @SuppressWarnings("deprecation")
        protected void finalize() {
            NAMES.add("stored");
        }
    }

    public static void main(String[] args) throws Exception {
        ReferenceQueue<Object> queue = new ReferenceQueue<>();
        Object kept = new Object();
        Reference<Object> strong = new WeakReference<>(kept, queue);
        Reference<Object> soft = new SoftReference<>(kept, queue);
        Reference<Object> weak = new WeakReference<>(new Object(), queue);
        Show.values("weak", eventually(() -> queue.poll() == weak), weak.get(), weak.refersTo(null));
        Reference<Object> phantom = new PhantomReference<>(new Object(), queue);
        Show.values("phantom", phantom.get(), eventually(() -> queue.poll() == phantom), phantom.refersTo(null));
        Show.values("reachable", strong.get() == kept, soft.refersTo(kept), queue.remove(1));
        Show.values("by hand", strong.enqueue(), strong.get(), queue.remove() == strong, strong.enqueue());

        Map<Object, String> table = new WeakHashMap<>();
        table.put(kept, "kept");
        for (int i = 0; i < 100; i++) {
            table.put(new Object(), "dropped");
        }
        Show.values("table", eventually(() -> table.size() == 1), table.get(kept));
        Reference<String> interned = new WeakReference<>(Long.toString(987_654_321_012L).intern());
        Show.values("an interned string", eventually(() -> interned.refersTo(null)));

        AtomicInteger cleaned = new AtomicInteger();
        Cleaner cleaner = Cleaner.create();
        cleaner.register(new Object(), cleaned::incrementAndGet);
        Show.values("cleaner", eventually(() -> cleaned.get() == 1));
        Reference.reachabilityFence(cleaner);
        finalizers();
        constructInManyWays();
        eventually(() -> NAMES.size() >= 6);
        System.gc();
        System.runFinalization();
        Show.values("constructed", NAMES.stream().sorted().toList());
    }

    static void finalizers() throws InterruptedException {
        Reference<Object> weak = new WeakReference<>(new Phoenix());
        Show.values("finalized", eventually(() -> revived != null), weak.get(), revived.contents);
        Reference<Object> phantom = new PhantomReference<>(revived, null);
        revived = null;
        Show.values("only once", eventually(() -> phantom.refersTo(null)), FINALIZED, revived);
    }

    static void constructInManyWays() throws Exception {
        List<Runnable> failing = List.of(
                () -> new Named(false, "refused"),
                () -> new Named("no argument".substring(99)),
                () -> new Named("failed late"));
        for (Runnable construction : failing) {
            try {
                construction.run();
            } catch (RuntimeException e) {
                Show.values("not constructed", e.getClass());
            }
        }
        new Named("original").cloneAs("clone");
        Named.class.getDeclaredConstructor(String.class).newInstance("reflected");

        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new ObjectOutputStream(bytes).writeObject(new Stored());
        new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    }

    static boolean eventually(BooleanSupplier condition) throws InterruptedException {
        for (int attempt = 0; attempt < 500; attempt++) {
            if (condition.getAsBoolean()) {
                return true;
            }
            System.gc();
            Thread.sleep(1 + attempt / 5);
        }
        return false;
    }
}
