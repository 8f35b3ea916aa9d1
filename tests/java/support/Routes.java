import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.VarHandle;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.function.Function;

/** Every way in which a program can store a reference into an object that exists. */
final class Routes {
    static final class Box {
        Object field;
        volatile Object shared;
        final Object[] array = new Object[40];
        final AtomicReference<Object> atomic = new AtomicReference<>();
    }

    interface Store {
        void store(Box box, Object value) throws Throwable;
    }

    /** A way to store, and how to read the slot that it stores into. */
    record Route(String name, Function<Box, Object> slot, Store store) {
    }

    private Routes() {
    }

    static List<Route> all() throws Throwable {
        MethodHandles.Lookup lookup = MethodHandles.lookup();
        Field reflected = Box.class.getDeclaredField("field");
        MethodHandle setter = lookup.unreflectSetter(reflected);
        VarHandle variable = lookup.unreflectVarHandle(reflected);
        VarHandle element = MethodHandles.arrayElementVarHandle(Object[].class);
        var updater = AtomicReferenceFieldUpdater.newUpdater(Box.class, Object.class, "shared");
        long offset = (long) unsafe("objectFieldOffset", long.class, Field.class).invoke(reflected);
        MethodHandle put = unsafe("putObject", void.class, Object.class, long.class, Object.class);
        Function<Box, Object> field = box -> box.field;
        Function<Box, Object> shared = box -> box.shared;
        Function<Box, Object> last = box -> box.array[39];
        Function<Box, Object> atomic = box -> box.atomic.get();
        List<Route> routes = List.of(
                new Route("a field", field, (box, value) -> box.field = value),
                new Route("a volatile field", shared, (box, value) -> box.shared = value),
                new Route("an element", last, (box, value) -> box.array[39] = value),
                new Route("arraycopy", last, (box, value) -> System.arraycopy(one(value), 0, box.array, 39, 1)),
                new Route("the library", last, (box, value) -> Arrays.fill(box.array, value)),
                new Route("Field.set", field, reflected::set),
                new Route("Array.set", last, (box, value) -> Array.set(box.array, 39, value)),
                new Route("a method handle", field, (box, value) -> setter.invoke(box, value)),
                new Route("a var handle", field, (box, value) -> variable.setRelease(box, value)),
                new Route("a var handle's swap", last, (box, value) -> element.getAndSet(box.array, 39, value)),
                new Route("compareAndSet", atomic, (box, value) -> box.atomic.compareAndSet(box.atomic.get(), value)),
                new Route("a field updater", shared, updater::lazySet),
                new Route("Unsafe", field, (box, value) -> put.invoke(box, offset, value)));
        // A first use fills the library's caches, which are not what these routes are about.
        for (Route route : routes) {
            allowed(route, new Box(), route);
        }
        return routes;
    }

    /** The store must succeed. */
    static void allowed(Route route, Box box, Object value) throws Throwable {
        route.store.store(box, value);
        Check.same(route.name, value, route.slot.apply(box));
    }

    /** The store must raise the error and leave the slot as it was. */
    static void refused(Route route, Box box, Object value, Class<? extends Error> error) {
        Object before = route.slot.apply(box);
        Check.raises(route.name, error, () -> route.store.store(box, value));
        Check.same(route.name, before, route.slot.apply(box));
    }

    private static Object[] one(Object value) {
        return new Object[] {value};
    }

    /** Found by name, because javac warns about any mention of the class. */
    private static MethodHandle unsafe(String method, Class<?> result, Class<?>... parameters) throws Throwable {
        Field instance = Class.forName("sun.misc.Unsafe").getDeclaredField("theUnsafe");
        instance.setAccessible(true);
        return MethodHandles.lookup().bind(instance.get(null), method, MethodType.methodType(result, parameters));
    }
}
