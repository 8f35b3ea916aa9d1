import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import javax.realtime.RealtimeThread;

/** Prints the scheduling policies of the compiler's threads, before and after it has made a real-time thread. */
public class Policies {
    /** In a thread's `stat` file. */
    static final int POLICY_FIELD = 40;

    public static void main(String[] args) throws Exception {
        System.out.println(await(1));
        new RealtimeThread();
        System.out.println(await(2));
    }

    /** A thread sets its own policy, so for a moment it has the ordinary one, which is 0. */
    static Set<String> await(int count) throws Exception {
        Set<String> policies = new TreeSet<>();
        while (policies.size() < count) {
            for (File thread : new File("/proc/self/task").listFiles()) {
                String[] fields = Files.readString(Path.of(thread + "/stat")).split(" ");
                if (fields[1].equals("(compiler)") && !fields[POLICY_FIELD].equals("0")) {
                    policies.add(fields[POLICY_FIELD]);
                }
            }
        }
        return policies;
    }
}
