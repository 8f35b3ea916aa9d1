import java.nio.file.Files;
import java.nio.file.Path;

/** Prints how Linux schedules a real-time thread. */
public class LinuxPriority {
    public static void main(String[] args) {
        Check.finish(Inheritance.at(25, () -> {
            String[] fields = Files.readString(Path.of("/proc/thread-self/stat")).split(" ");
            System.out.println("policy " + fields[40] + ", priority " + fields[39]);
        }));
    }
}
