import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Calls every method of the class T in each folder given, with nulls and zeros. Each must throw a
 * NullPointerException, for which this prints the folder, class, method, offset and message, between tabs.
 */
public class Witness {
    public static void main(String[] folders) throws Exception {
        for (String folder : folders) {
            Class<?> subject = new URLClassLoader(new URL[] {Path.of(folder).toUri().toURL()}).loadClass("T");
            for (Method method : subject.getDeclaredMethods()) {
                NullPointerException thrown = provoke(method);
                StackTraceElement top = thrown.getStackTrace()[0];
                System.out.println(String.join(
                        "\t", folder, top.getClassName(), top.getMethodName(), offset(thrown), thrown.getMessage()));
            }
        }
    }

    private static NullPointerException provoke(Method method) throws ReflectiveOperationException {
        boolean isStatic = Modifier.isStatic(method.getModifiers());
        Object receiver = isStatic ? null : method.getDeclaringClass().getConstructor().newInstance();
        method.setAccessible(true);
        try {
            method.invoke(receiver, Arrays.stream(method.getParameterTypes()).map(Witness::zero).toArray());
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof NullPointerException thrown) {
                return thrown;
            }
            throw e;
        }
        throw new AssertionError(method + " throws nothing");
    }

    private static Object zero(Class<?> type) {
        return Array.get(Array.newInstance(type, 1), 0);
    }

    /** No public API gives the offset. HotSpot 17 keeps it in the upper half of a word of the backtrace. */
    private static String offset(Throwable thrown) throws ReflectiveOperationException {
        Field backtrace = Throwable.class.getDeclaredField("backtrace");
        backtrace.setAccessible(true);
        return Integer.toString(((int[]) ((Object[]) backtrace.get(thrown))[1])[0] >>> 16);
    }
}
