import atoll.spaces.CommonMemory;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.nio.charset.StandardCharsets;
import java.util.function.Supplier;

/**
 * Applications with one class path, of which some define their own class under a name that the others load from it.
 * Arguments: what to wait for, what to announce afterwards, and the word that this one's class is to say.
 */
public class Diverging {
    public static void main(String[] args) throws Exception {
        CommonMemory common = CommonMemory.instance();
        if (!args[0].isEmpty()) common.await(args[0]);
        if (!args[2].equals("plain")) define(args[2]);
        Supplier<String> lambda = () -> new Word().say();
        for (int round = 0; round < 2; round++) {
            Word.count++;
            System.out.println(Word.constant() + " " + lambda.get() + " " + new Subword().say() + " " + Word.count + " "
                    + (new Word[] {new Subword()}[0].getClass().getSuperclass() == Word.class));
        }
        common.publish(args[1], common.copyOf("done"));
        // The shared classes live only as long as some application has them.
        common.await("last");
    }

    static void define(String word) throws Exception {
        try (InputStream in = Diverging.class.getResourceAsStream("Diverging$Word.class")) {
            String bytes = new String(in.readAllBytes(), StandardCharsets.ISO_8859_1).replace("plain", word);
            MethodHandles.lookup().defineClass(bytes.getBytes(StandardCharsets.ISO_8859_1));
        }
    }

    static class Word {
        static int count;

        static String constant() {
            return "plain";
        }

        String say() {
            return constant();
        }
    }

    static class Subword extends Word { }
}
