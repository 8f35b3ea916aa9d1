import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.function.Predicate;

/**
 * Defines its own copy of some classes of the class path, and leaves the rest to its parent.
 *
 * <p>It also stands for a library that changed after its users were compiled: where a class has "Old" in its name and a
 * twin with "New", the twin is defined under the old name. A nested class named Gone is not found.
 */
class OwnLoader extends ClassLoader {
    private final Predicate<String> isOwn;

    OwnLoader(Predicate<String> isOwn) {
        super("own", OwnLoader.class.getClassLoader());
        this.isOwn = isOwn;
    }

    OwnLoader() {
        this(name -> false);
    }

    /** The class file on the class path, or null. */
    static byte[] bytesOf(String name) {
        try (InputStream in = OwnLoader.class.getResourceAsStream(name + ".class")) {
            return in == null ? null : in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Replaces text in a class file by other text of the same length. */
    static byte[] patched(byte[] bytes, String from, String to) {
        return new String(bytes, StandardCharsets.ISO_8859_1).replace(from, to).getBytes(StandardCharsets.ISO_8859_1);
    }

    Class<?> define(byte[] bytes) {
        return defineClass(null, bytes, 0, bytes.length);
    }

    /** An instance of the class that this loader gives for a name. */
    Object make(String name) throws ReflectiveOperationException {
        var constructor = loadClass(name).getDeclaredConstructor();
        constructor.setAccessible(true);
        return constructor.newInstance();
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (!isOwn.test(name)) {
            return super.loadClass(name, resolve);
        }
        Class<?> loaded = findLoadedClass(name);
        if (loaded != null) {
            return loaded;
        }
        byte[] twin = bytesOf(name.replace("Old", "New"));
        byte[] bytes = twin != null ? patched(twin, "$New", "$Old") : bytesOf(name);
        if (bytes == null || name.endsWith("$Gone")) {
            throw new ClassNotFoundException(name);
        }
        return define(bytes);
    }
}
