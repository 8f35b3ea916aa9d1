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
    /** What defining and starting a main class needs, which cannot be rehearsed without leaving a class behind. */
    private static final List<String> NEEDED = List.of(
            "java.io.FilePermission", "java.io.FilePermissionCollection", "java.lang.NamedPackage", "java.lang.Package",
            "java.lang.Package$VersionInfo", "java.lang.RuntimePermission", "java.lang.Shutdown",
            "java.lang.invoke.StringConcatFactory", "java.security.BasicPermissionCollection",
            "java.security.CodeSource", "java.security.Permissions", "java.security.ProtectionDomain",
            "java.security.SecureClassLoader$CodeSourceKey", "java.security.SecureClassLoader$DebugHolder",
            "sun.launcher.LauncherHelper", "sun.net.www.protocol.file.FileURLConnection", "sun.nio.ByteBuffered",
            "sun.security.util.FilePermCompat");

    private Rehearsal() {
    }

    static void run() throws IOException, ReflectiveOperationException {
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
        Rehearsal.class.getMethod("toString");
    }

    private static void initialize(String name, ClassLoader loader) {
        try {
            Class.forName(name, true, loader);
        } catch (ClassNotFoundException absent) {
            // Updates of the JDK differ.
        }
    }
}
