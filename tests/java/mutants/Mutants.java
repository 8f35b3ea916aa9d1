import java.io.InputStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Random;

/** Damages a class at random, and runs whatever the verifier lets through. Usage: Mutants SEED COUNT. */
public class Mutants {
    /** A mutant may loop for ever, and then keeps its thread. */
    static final int MOST_HANGS = 3;

    static int ran;

    public static void main(String[] args) throws Exception {
        byte[] original;
        try (InputStream in = Mutants.class.getResourceAsStream("Subject.class")) {
            original = in.readAllBytes();
        }
        Random random = new Random(Long.parseLong(args[0]));
        for (int left = Integer.parseInt(args[1]), hangs = 0; left > 0 && hangs < MOST_HANGS; left--) {
            byte[] bytes = original.clone();
            for (int changes = 1 + random.nextInt(2); changes > 0; changes--) {
                int at = 8 + random.nextInt(bytes.length - 8);
                bytes[at] = (byte) (random.nextBoolean() ? random.nextInt(202) : bytes[at] + random.nextInt(5) - 2);
            }
            Thread runner = new Thread(() -> run(bytes));
            runner.setDaemon(true);
            runner.start();
            runner.join(500);
            if (runner.isAlive()) hangs++;
        }
        System.out.println(ran > 100 ? "survived" : "only " + ran + " mutants ran");
    }

    static void run(byte[] bytes) {
        try {
            Class<?> mutant = new ClassLoader(null) {
                final Class<?> defined = defineClass(null, bytes, 0, bytes.length);
            }.defined;
            for (Method method : mutant.getDeclaredMethods()) {
                if (method.getParameterCount() == 0) call(method);
            }
            ran++;
        } catch (ReflectiveOperationException | LinkageError | RuntimeException refused) {
            // Any Java error is a right answer.
        }
    }

    static void call(Method method) throws IllegalAccessException {
        try {
            method.setAccessible(true);
            String.valueOf(method.invoke(null));
        } catch (InvocationTargetException thrown) {
            thrown.getCause().getMessage();
            thrown.getCause().getStackTrace();
        }
    }
}
