import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** Samples the process's resident memory, and fails if the last quarter's median is a tenth above the second's. */
public class Watch {
    public static void main(String[] args) throws Exception {
        long[] medians = new long[4];
        for (int quarter = 0; quarter < medians.length; quarter++) {
            long[] samples = new long[150 * Integer.getInteger("minutes", 20)];
            for (int sample = 0; sample < samples.length; sample++) {
                Thread.sleep(98);
                String status = Files.readAllLines(Path.of("/proc/self/status")).toString();
                samples[sample] = Long.parseLong(status.replaceAll(".*VmRSS:\\s*(\\d+).*", "$1"));
            }
            Arrays.sort(samples);
            medians[quarter] = samples[samples.length / 2] >> 10;
            System.out.println("quarter " + (quarter + 1) + ": " + medians[quarter] + " MiB");
        }
        System.exit(medians[3] * 10 <= medians[1] * 11 ? 0 : 1);
    }
}
