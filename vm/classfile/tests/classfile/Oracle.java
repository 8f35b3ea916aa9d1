import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.FileInputStream;
import java.io.IOException;

/** Prints HotSpot's verdict on each class in a file, where every class follows its length. */
final class Oracle extends ClassLoader {
    public static void main(String[] arguments) throws IOException {
        try (var input = new DataInputStream(new BufferedInputStream(new FileInputStream(arguments[0])))) {
            while (input.available() > 0) {
                System.out.println(new Oracle().verdict(input.readNBytes(input.readInt())));
            }
        }
    }

    private String verdict(byte[] bytes) {
        try {
            // Reflection links the class without initialising it.
            defineClass(null, bytes, 0, bytes.length).getFields();
            return "accepted";
        } catch (LinkageError | SecurityException error) {
            return error.getClass().getName().replace('.', '/');
        }
    }
}
