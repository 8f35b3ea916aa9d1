import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.util.function.IntSupplier;

/** Classes of one name in several loaders, hidden classes, and the errors of loading and linking. */
public class ClassLoaders {
    static final int ACONST_NULL = 0x01, ICONST_0 = 0x03, IRETURN = 0xac, ARETURN = 0xb0, RETURN = 0xb1;
    static final int GETSTATIC = 0xb2, INVOKEVIRTUAL = 0xb6, INVOKESTATIC = 0xb8, NEW = 0xbb;
    static final int FIELD = 9, METHOD = 10;

    public static class Counter implements IntSupplier {
        static int count;

        @Override
        public int getAsInt() {
            return ++count;
        }
    }

    /** Defines its own Counter, and leaves the rest to its parent. */
    static final class Loader extends ClassLoader {
        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (!name.equals("ClassLoaders$Counter")) {
                return super.loadClass(name, resolve);
            }
            Class<?> loaded = findLoadedClass(name);
            return loaded != null ? loaded : define(name, counterBytes());
        }

        Class<?> define(String name, byte[] bytes) {
            return defineClass(name, bytes, 0, bytes.length);
        }
    }

    public static void main(String[] args) throws ReflectiveOperationException {
        Loader loader = new Loader();
        Class<?> first = Class.forName("ClassLoaders$Counter", true, loader);
        Class<?> second = new Loader().loadClass("ClassLoaders$Counter");
        Class<?> hidden = MethodHandles.lookup().defineHiddenClass(counterBytes(), true).lookupClass();
        Show.values("statics", count(first), count(first), count(second), count(hidden), count(Counter.class));
        Show.values("identity", first == second, first == loader.loadClass(first.getName()), hidden.isHidden(),
                first.getClassLoader() == loader, first.arrayType().getClassLoader() == loader,
                first.getConstructor().newInstance() instanceof Counter, first.getModule() == second.getModule());
        ClassLoader application = ClassLoaders.class.getClassLoader();
        Show.values("built in", application.getName(), application.getParent().getName(),
                application == Thread.currentThread().getContextClassLoader(), Class.forName("java.sql.Date")
                        .getClassLoader().getName(), Object.class.getResource("Object.class"));

        Show.thrown("defined twice", () -> loader.define(first.getName(), counterBytes()));
        Show.thrown("a wrong name", () -> loader.define("Other", counterBytes()));
        Show.thrown("not a class file", () -> loader.define("Other", new byte[40]));
        Show.thrown("a missing superclass", () -> loader.define("A", new ClassBytes("A", "Missing").toBytes()));
        Show.thrown("a final superclass", () -> loader.define("B", new ClassBytes("B", "java/lang/String").toBytes()));
        Show.thrown("an interface above", () -> loader.define("C", new ClassBytes("C", "java/util/List").toBytes()));
        link("a missing class", INVOKESTATIC, METHOD, "Missing", "run", "()V");
        link("a missing method", INVOKESTATIC, METHOD, "java/lang/Math", "missing", "()V");
        link("a missing field", GETSTATIC, FIELD, "java/lang/Math", "MISSING", "I");
        link("not static", INVOKESTATIC, METHOD, "java/lang/Object", "notify", "()V");
        link("a private field", GETSTATIC, FIELD, "java/lang/String", "serialVersionUID", "J");
        ClassBytes bytes = new ClassBytes("Linked", "java/lang/Object");
        run("an abstract class", bytes.method("run", "()V", NEW, 0, bytes.type("java/lang/Number"), RETURN));
        run("an int as a reference", new ClassBytes("Linked", "java/lang/Object")
                .method("run", "()Ljava/lang/Object;", ICONST_0, ARETURN));
        run("an empty stack", new ClassBytes("Linked", "java/lang/Object").method("run", "()I", IRETURN));
        for (String descriptor : new String[] {"()V", "([Ljava/lang/Object;)Ljava/lang/Object;"}) {
            ClassBytes handle = new ClassBytes("Linked", "java/lang/invoke/MethodHandle");
            run("a handle of one's own", handle.method("run", "()V", ACONST_NULL, ACONST_NULL,
                    INVOKEVIRTUAL, 0, handle.member(METHOD, "Linked", "invokeExact", descriptor), RETURN));
        }
    }

    static int count(Class<?> type) throws ReflectiveOperationException {
        return ((IntSupplier) type.getConstructor().newInstance()).getAsInt();
    }

    static byte[] counterBytes() {
        try (InputStream in = ClassLoaders.class.getResourceAsStream("ClassLoaders$Counter.class")) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new AssertionError(e);
        }
    }

    static void link(String label, int instruction, int tag, String owner, String name, String descriptor) {
        ClassBytes bytes = new ClassBytes("Linked", "java/lang/Object");
        run(label, bytes.method("run", "()V", instruction, 0, bytes.member(tag, owner, name, descriptor), RETURN));
    }

    static void run(String label, ClassBytes bytes) {
        Show.thrown(label, () -> new Loader().define("Linked", bytes.toBytes()).getMethod("run").invoke(null));
    }
}
