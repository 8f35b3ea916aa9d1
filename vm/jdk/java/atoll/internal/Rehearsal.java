package atoll.internal;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.jar.JarFile;

/**
 * Warms up the class library before its image is taken, so that launches find the work done: reading a resource,
 * searching for a class and opening a jar. While it runs, the class path is the JDK's own folder and one of its jars.
 */
final class Rehearsal {
    /** Further classes that a launch, a first line of output and an exit need. They are only initialized. */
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

    /** Does nothing. It lets the VM rehearse the launcher's search for a main method. */
    public static void main(String[] args) {
    }

    private static void initialize(String name, ClassLoader loader) {
        try {
            Class.forName(name, true, loader);
        } catch (ClassNotFoundException absent) {
            // One name is meant to be missing, and the others vary between updates of the JDK.
        }
    }
}
