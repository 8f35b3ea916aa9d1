package atoll.internal;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.jar.JarFile;

/**
 * Does before the library's image is taken what every launch would otherwise do first. The class path is the JDK's own
 * folder and one of its jars meanwhile.
 */
final class Rehearsal {
    /** What a launch, a first line of output and an exit need, beside what can be rehearsed. */
    private static final List<String> NEEDED = List.of("java.lang.RuntimePermission", "java.lang.Shutdown",
            "java.lang.invoke.StringConcatFactory", "java.nio.HeapCharBuffer", "java.nio.charset.CoderResult",
            "java.security.BasicPermissionCollection", "java.util.IdentityHashMap$KeyIterator");

    private Rehearsal() {
    }

    static void run() throws IOException {
        ClassLoader loader = ClassLoader.getSystemClassLoader();
        try (InputStream in = loader.getResourceAsStream("release")) {
            if (in != null) {
                in.readAllBytes();
            }
        }
        initialize("NoSuchClass", loader);
        for (String name : NEEDED) {
            initialize(name, null);
        }
        try (JarFile jar = new JarFile(System.getProperty("java.home") + "/lib/jrt-fs.jar")) {
            jar.getManifest();
        } catch (IOException absent) {
            // Then jars are only slower to start from.
        }
    }

    /** For the launcher to find. */
    public static void main(String[] args) {
    }

    private static void initialize(String name, ClassLoader loader) {
        try {
            Class.forName(name, true, loader);
        } catch (ClassNotFoundException absent) {
            // Updates of the JDK differ.
        }
    }
}
