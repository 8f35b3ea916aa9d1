import java.io.IOException;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Class objects, members, reflective calls with their conversions and errors, annotations and proxies. */
public class Reflection {
    @Retention(RetentionPolicy.RUNTIME)
    @Inherited
    @interface Tag {
        String value() default "none";

        int[] numbers() default {};

        Thread.State state() default Thread.State.NEW;
    }

    @Tag(value = "base", numbers = {1, 2})
    abstract static class Base<T extends Comparable<T>> {
        protected abstract T pick(List<? extends T> from) throws IOException;
    }

    static final class Sample extends Base<String> implements Cloneable {
        static final long LIMIT = 1L << 40;
        @Tag("field")
        private volatile short small = 3;
        Map<String, int[]> table;

        Sample(int small) {
            this.small = (short) (100 / small);
        }

        @Override
        protected String pick(@Tag(state = Thread.State.BLOCKED) List<? extends String> from) {
            return from.get(0);
        }

        static double sum(byte a, long b, double c, char... rest) {
            return a + b + c + rest.length;
        }
    }

    interface Service {
        long add(int a, long b);

        void fail() throws IOException;

        default String name() {
            return "service";
        }
    }

    /** Javac records the names of a canonical constructor's parameters. */
    record Named(int first) { }

    /** Points the name of that parameter at the first constant, which is no text. */
    static void malformedParameter() {
        byte[] bytes = OwnLoader.bytesOf("Reflection$Named");
        byte[] lengthAndCount = {0, 0, 0, 5, 1};
        int at = 0;
        while (!Arrays.equals(bytes, at, at + 5, lengthAndCount, 0, 5)) {
            at++;
        }
        bytes[at + 5] = 0;
        bytes[at + 6] = 1;
        Class<?> named = new OwnLoader().define(bytes);
        Show.thrown("a malformed parameter", () -> named.getDeclaredConstructors()[0].getParameters());
    }

    public static void main(String[] args) throws Exception {
        malformedParameter();
        classes();
        members();
        annotations();
        proxies();
        Show.values("walked", StackWalker.getInstance().<Object>walk(frames -> frames.map(String::valueOf).toList()));
    }

    static void classes() throws ClassNotFoundException {
        class Local {
        }
        Class<?> anonymous = new Object() { }.getClass();
        for (Class<?> type : List.of(Sample.class, Tag.class, Local.class, anonymous, int.class, void.class,
                int[][].class, Sample[].class, Map.Entry.class, Class.forName("[Ljava.lang.String;"))) {
            Show.values(type.getName(), type.getSimpleName(), type.getCanonicalName(), type.getModifiers(),
                    type.getGenericSuperclass(), type.getInterfaces(), type.getComponentType(), type.getNestHost(),
                    type.getDeclaringClass(), type.getEnclosingMethod(), type.getModule().getName(),
                    Cloneable.class.isAssignableFrom(type), type.getClassLoader() == null);
        }
        Show.message("missing", () -> Class.forName("no.Such"));
        Show.values("nested", sorted(Reflection.class.getDeclaredClasses()), Base.class.toGenericString());
    }

    static void members() throws ReflectiveOperationException {
        Show.values("declared", sorted(Sample.class.getDeclaredMethods()), sorted(Sample.class.getDeclaredFields()),
                Sample.class.getDeclaredConstructors(), Base.class.getDeclaredMethods()[0].toGenericString());
        Sample sample = Sample.class.getDeclaredConstructor(int.class).newInstance((byte) 5);
        Field small = Sample.class.getDeclaredField("small");
        Field limit = Sample.class.getDeclaredField("LIMIT");
        small.setByte(sample, (byte) -4);
        Show.values("fields", small.get(sample), small.getDouble(sample), Modifier.toString(small.getModifiers()),
                limit.get(null), Sample.class.getDeclaredField("table").getGenericType());
        Method sum = Sample.class.getDeclaredMethod("sum", byte.class, long.class, double.class, char[].class);
        Method pick = Base.class.getDeclaredMethod("pick", List.class);
        double total = 0;
        // Enough calls for the library to switch to a generated accessor.
        for (int i = 0; i < 40; i++) {
            total += (Double) sum.invoke(null, (byte) i, 'a', 1.5f, new char[2]);
        }
        Show.values("calls", total, sum.isVarArgs(), pick.invoke(sample, List.of("virtual")));
        Method isEmpty = String.class.getMethod("isEmpty");
        for (int i = 0; i < 40; i++) {
            isEmpty.invoke("");
        }
        Show.values("a shared box", isEmpty.invoke("") == Boolean.TRUE);
        Show.thrown("a throwing method", () -> pick.invoke(sample, List.of()));
        Show.thrown("a throwing constructor", () -> Sample.class.getDeclaredConstructor(int.class).newInstance(0));
        Show.thrown("an abstract class", () -> Base.class.getDeclaredConstructor().newInstance());
        Show.thrown("a wrong receiver", () -> pick.invoke("text", List.of()));
        Show.thrown("no receiver", () -> pick.invoke(null, List.of()));
        Show.thrown("a wrong argument", () -> pick.invoke(sample, 1));
        Show.thrown("too few arguments", () -> pick.invoke(sample));
        Show.thrown("narrowing", () -> small.setInt(sample, 1));
        Show.thrown("a final field", () -> limit.set(null, 1L));
        Show.thrown("a private field", () -> String.class.getDeclaredField("value").get(""));
        Show.thrown("a closed module", () -> String.class.getDeclaredField("value").setAccessible(true));
        Object grid = Array.newInstance(long.class, 2, 2);
        Array.setInt(Array.get(grid, 1), 0, 7);
        Show.values("arrays", grid, Array.getLength(grid), Array.getDouble(Array.get(grid, 1), 0));
        Show.thrown("a wrong element", () -> Array.set(grid, 0, "text"));
        Show.thrown("a wrong index", () -> Array.get(grid, 2));
        Show.message("an int from references", () -> Array.getInt(grid, 3));
        Show.message("an int into references", () -> Array.setInt(grid, 0, 1));
        Show.message("null as a number", () -> Array.set(new int[1], 0, null));
        Show.thrown("length before type", () -> Array.newInstance(void.class, -1));
    }

    static void annotations() throws ReflectiveOperationException {
        Tag inherited = Sample.class.getAnnotation(Tag.class);
        Tag field = Sample.class.getDeclaredField("small").getAnnotation(Tag.class);
        Tag parameter = (Tag) Arrays.stream(Sample.class.getDeclaredMethods())
                .filter(method -> method.getReturnType() == String.class)
                .findFirst().orElseThrow().getParameterAnnotations()[0][0];
        Show.values("annotations", inherited.value(), inherited.numbers(), field.value(), field.state(),
                parameter.value(), parameter.state(), inherited.equals(field), Sample.class.getDeclaredAnnotations());
    }

    static void proxies() {
        Service service = (Service) Proxy.newProxyInstance(Reflection.class.getClassLoader(),
                new Class<?>[] {Service.class, Runnable.class}, (proxy, method, args) -> switch (method.getName()) {
                    case "add" -> (Integer) args[0] + (Long) args[1];
                    case "name", "toString" -> method.getDeclaringClass().getName();
                    default -> throw new IOException();
                });
        Show.values("proxy", service.add(1, 2), service.name(), service, Proxy.isProxyClass(service.getClass()));
        Show.thrown("declared", service::fail);
        Show.thrown("undeclared", ((Runnable) service)::run);
    }

    static List<String> sorted(Object[] members) {
        return Arrays.stream(members).map(Object::toString).sorted().toList();
    }
}
