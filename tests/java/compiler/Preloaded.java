import java.nio.file.Files;
import java.nio.file.Path;

/** Uses a class only some way into `main`, and then prints the files that it is given. */
public class Preloaded {
    static class Later {
        static {
            System.out.println("Later is initialised");
        }

        static int answer() {
            return 42;
        }
    }

    public static void main(String[] files) throws Exception {
        System.out.println("main begins");
        System.out.println(Later.answer());
        for (String file : files) {
            Files.readAllLines(Path.of(file)).forEach(System.out::println);
        }
    }
}
