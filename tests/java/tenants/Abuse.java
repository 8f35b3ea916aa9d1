import atoll.spaces.CommonMemory;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;

/** Tries to forge a reference or to leave an object, with {@code Unsafe} and with all that it can open. */
public class Abuse {
    static final Object UNSAFE;
    static final Method UNSAFE_ALLOCATE;

    static {
        try {
            Field field = Class.forName("sun.misc.Unsafe").getDeclaredField("theUnsafe");
            field.setAccessible(true);
            UNSAFE = field.get(null);
            UNSAFE_ALLOCATE = UNSAFE.getClass().getMethod("allocateMemory", long.class);
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }

    Object reference;
    String text;

    public static void main(String[] args) throws Throwable {
        Abuse victim = new Abuse();
        long reference = offset(Abuse.class, "reference");
        refused("a header", () -> unsafe("putInt", victim, 0L, 1));
        refused("a number as a reference", () -> unsafe("putInt", victim, reference, 0x100));
        refused("the wrong class", () -> unsafe("putObject", victim, offset(Abuse.class, "text"), victim));
        refused("beyond an array", () -> unsafe("putLong", CommonMemory.instance().allocate(() -> new byte[8]), 64L, 1L));
        refused("an address", () -> unsafe("putLong", 4096L, 1L));

        MethodHandle takesArray = retyped(find("first", int.class, int[].class), int.class, Object.class);
        refused("a handle's argument", () -> System.out.println((int) takesArray.invokeExact((Object) victim)));
        MethodHandle givesText = retyped(find("text", String.class), int[].class);
        Check.raises("a handle's result", ClassCastException.class, () -> first((int[]) givesText.invokeExact()));
        MethodHandle givesNumber = retyped(find("number", int.class), Object.class);
        refused("a number as its result", () -> System.out.println((Object) givesNumber.invokeExact()));

        Field trusted = MethodHandles.Lookup.class.getDeclaredField("IMPL_LOOKUP");
        MethodHandles.Lookup lookup = (MethodHandles.Lookup) unsafe("getObject", unsafe("staticFieldBase", trusted),
                unsafe("staticFieldOffset", trusted));
        // iconst_4, areturn
        byte[] forger = new ClassBytes("java/lang/Forger", "java/lang/Object")
                .method("forge", "()Ljava/lang/Object;", 0x07, 0xb0).toBytes();
        Check.raises("a class that passes for the library's", VerifyError.class,
                () -> lookup.defineHiddenClass(forger, true));
        CommonMemory.instance().publish("abuse", CommonMemory.instance().allocate(Object::new));
        Check.done();
    }

    static int first(int[] numbers) {
        return numbers[0];
    }

    static String text() {
        return "text";
    }

    static int number() {
        return 0x100;
    }

    static MethodHandle find(String name, Class<?> result, Class<?>... parameters) throws Exception {
        return MethodHandles.lookup().findStatic(Abuse.class, name, MethodType.methodType(result, parameters));
    }

    static MethodHandle retyped(MethodHandle handle, Class<?> result, Class<?>... parameters) throws Throwable {
        unsafe("putObject", handle, offset(MethodHandle.class, "type"), MethodType.methodType(result, parameters));
        return handle;
    }

    static void refused(String what, Check.Action action) {
        Check.raises(what, InternalError.class, action);
    }

    static long offset(Class<?> owner, String field) throws Throwable {
        return (long) unsafe("objectFieldOffset", owner.getDeclaredField(field));
    }

    static Object unsafe(String name, Object... args) throws Throwable {
        for (Method method : UNSAFE.getClass().getMethods()) {
            if (method.getName().equals(name) && method.getParameterCount() == args.length) {
                try {
                    return method.invoke(UNSAFE, args);
                } catch (InvocationTargetException e) {
                    throw e.getCause();
                }
            }
        }
        throw new NoSuchMethodException(name);
    }
}
