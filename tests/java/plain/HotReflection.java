import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;

/** Reflective calls mean the same once they have been made often. */
public class HotReflection {
    interface Named {
        String name(char initial);

        static int count() { return 3; }
    }

    private static class Secret implements Named {
        final long value;

        private Secret(long value, String[] notes) {
            if (value < 0) throw new IllegalStateException("negative");
            this.value = value;
        }

        public String name(char initial) { return initial + "" + value; }

        private double scale(double by, Secret other, boolean fails) throws Exception {
            if (fails) throw new Exception("as asked");
            return value * by + (other == null ? 0 : other.value);
        }

        static void nothing() {}

        @Override public String toString() { return "secret " + value; }
    }

    public static void main(String[] args) throws Exception {
        Constructor<Secret> make = Secret.class.getDeclaredConstructor(long.class, String[].class);
        Method scale = Secret.class.getDeclaredMethod("scale", double.class, Secret.class, boolean.class);
        Method name = Named.class.getMethod("name", char.class);
        Method count = Named.class.getMethod("count");
        Method nothing = Secret.class.getDeclaredMethod("nothing");
        Method lookup = MethodHandles.class.getMethod("lookup");
        Method size = List.class.getMethod("size");
        Secret secret = new Secret(2, null);

        List<Callable<Object>> calls = List.of(
                () -> make.newInstance(4L, new String[0]),
                () -> make.newInstance(4, null),
                () -> make.newInstance(-4L, null),
                () -> scale.invoke(secret, 1.5, secret, false),
                () -> scale.invoke(secret, 'a', null, false),
                () -> scale.invoke(secret, 1.5, null, true),
                () -> name.invoke(secret, 'x'),
                () -> count.invoke(null),
                () -> nothing.invoke(secret, (Object[]) null),
                () -> lookup.invoke(null),
                () -> size.invoke(new ArrayList<>(List.of(1, 2))));
        List<Callable<Object>> mistakes = List.of(
                () -> make.newInstance(4L, new Object[0]),
                () -> make.newInstance((Object[]) null),
                () -> scale.invoke(null, 1.5, null, false),
                () -> scale.invoke("other", 1.5, null, false),
                () -> scale.invoke(secret, null, null, false),
                () -> scale.invoke(secret, 1.5, "other", false),
                () -> name.invoke(secret, 1),
                () -> nothing.invoke(null, 1));

        List<String> first = outcomes(calls);
        for (int round = 0; round < 1500; round++) {
            if (!outcomes(calls).equals(first)) throw new AssertionError(round + ": " + outcomes(calls));
        }
        System.out.println(first);
        System.out.println(outcomes(mistakes));
    }

    static List<String> outcomes(List<Callable<Object>> calls) {
        List<String> outcomes = new ArrayList<>();
        for (Callable<Object> call : calls) {
            try {
                outcomes.add(String.valueOf(call.call()));
            } catch (InvocationTargetException e) {
                outcomes.add("wrapped " + e.getCause());
            } catch (Exception e) {
                outcomes.add(e.getClass().getSimpleName());
            }
        }
        return outcomes;
    }
}
