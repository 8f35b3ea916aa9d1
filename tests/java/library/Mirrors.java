import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Reflection: members, generic types, annotations, proxies and class values. */
public class Mirrors {
    @Retention(RetentionPolicy.RUNTIME)
    @interface Tag {
        String value() default "plain";
    }

    @Tag("class")
    static class Box<T extends Comparable<T>> implements Supplier<List<? extends T>> {
        @Tag
        private Map<String, T> contents;

        @Tag("method")
        @Override
        public List<? extends T> get() {
            return new ArrayList<>();
        }

        private <E extends Exception> String echo(@Tag("parameter") List<T> list) throws E {
            return "echo " + list;
        }
    }

    record Pair(@Tag List<String> left, int right) {
    }

    static final ClassValue<String> NAMES = new ClassValue<>() {
        @Override
        protected String computeValue(Class<?> type) {
            return "a " + type.getSimpleName();
        }
    };
    static final Method KEPT = echo();

    static Method echo() {
        try {
            return Box.class.getDeclaredMethod("echo", List.class);
        } catch (NoSuchMethodException e) {
            throw new AssertionError(e);
        }
    }

    public static void main(String[] args) throws Exception {
        Class<?> type = Class.forName("Mirrors$" + new String("Box"));
        Object box = type.getDeclaredConstructor().newInstance();
        Field field = type.getDeclaredField("contents");
        field.set(box, Map.of("key", "value " + args.length));
        Show.values("names", type.getName(), type.getSimpleName(), type.getCanonicalName(), type.getPackage(),
                String.class.getPackage(), type.getEnclosingClass(), type.getNestHost(), NAMES.get(type));
        Show.values("field", field.get(box), field.toGenericString(), field.getAnnotations());
        for (Method method : List.of(KEPT, echo())) {
            Show.values("method", method.invoke(box, List.of(1)), method.toGenericString(), method.getParameters(),
                    method.getParameterAnnotations(), method.getAnnotations());
        }
        Show.values("generics", type.getGenericInterfaces(), type.getGenericSuperclass(),
                type.getTypeParameters()[0].getBounds());
        Tag tag = type.getAnnotation(Tag.class);
        Show.values("annotation", tag, tag.value(), tag.equals(field.getAnnotation(Tag.class)));
        Show.values("record", Pair.class.getRecordComponents()[0].getGenericType(),
                Pair.class.getRecordComponents()[0].getAccessor().invoke(new Pair(List.of("l"), 1)));
        Object proxy = Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {Supplier.class},
                (self, method, arguments) -> method.getName() + " " + field.getName());
        Show.values("proxy", ((Supplier<?>) proxy).get());
    }
}
