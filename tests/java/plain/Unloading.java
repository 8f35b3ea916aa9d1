import java.lang.invoke.MethodHandles;
import java.lang.ref.Reference;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** What keeps a loader alive and what does not; and more loaders and soft referents than a small heap can hold. */
public class Unloading {
    static final String PLUGIN = "Unloading$Plugin";
    public static Object kept;

    static class Plugin implements Supplier<Object> {
        static final Object[] OWN = {new Plugin(), new byte[2000]};

        static {
            kept = OWN[0];
        }

        @Override
        public Object get() {
            return new Throwable();
        }

        @Override
        public String toString() {
            Supplier<String> lambda = () -> "plugin" + OWN.length;
            return lambda.get();
        }
    }

    public static void main(String[] args) throws Exception {
        keeping("a string", Object::toString);
        keeping("an instance", plugin -> plugin);
        keeping("its class", Object::getClass);
        keeping("an empty array", plugin -> java.lang.reflect.Array.newInstance(plugin.getClass(), 0, 0));
        keeping("a stack trace", plugin -> ((Supplier<?>) plugin).get());
        byte[] empty = new ClassBytes("Empty", "java/lang/Object").toBytes();
        Reference<?> weak = new WeakReference<>(MethodHandles.lookup().defineHiddenClass(empty, true).lookupClass());
        Reference<?> strong = new WeakReference<>(MethodHandles.lookup()
                .defineHiddenClass(empty, true, MethodHandles.Lookup.ClassOption.STRONG).lookupClass());
        Show.values("hidden", isCollected(weak), isCollected(strong));

        for (int i = 0; i < 20_000; i++) {
            kept = new OwnLoader().define(empty).arrayType();
        }
        Show.values("many loaders", kept);

        // Reflection caches what it finds in soft references, which must not keep a loader when memory is short.
        Reference<?> reflected = load(plugin -> plugin.getClass().getDeclaredMethods().length);
        List<Reference<byte[]>> cache = new ArrayList<>();
        for (int i = 0; i < 200; i++) {
            cache.add(new SoftReference<>(new byte[200_000]));
        }
        Show.values("soft", cache.get(0).get() == null, isCollected(reflected));
    }

    static void keeping(String label, Function<Object, Object> part) throws ReflectiveOperationException {
        Reference<?> loader = load(part);
        boolean whileKept = isCollected(loader);
        kept = null;
        Show.values(label, whileKept, isCollected(loader));
    }

    static Reference<?> load(Function<Object, Object> part) throws ReflectiveOperationException {
        OwnLoader loader = new OwnLoader(PLUGIN::equals);
        Class.forName(PLUGIN, true, loader);
        kept = part.apply(kept);
        return new WeakReference<>(loader);
    }

    static boolean isCollected(Reference<?> reference) {
        for (int i = 0; i < 2; i++) {
            System.gc();
        }
        return reference.refersTo(null);
    }
}
