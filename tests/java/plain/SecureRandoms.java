import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.UUID;

/** Random numbers from the operating system, and digests. */
public class SecureRandoms {
    public static void main(String[] args) throws GeneralSecurityException {
        for (SecureRandom random : new SecureRandom[] {new SecureRandom(), SecureRandom.getInstanceStrong(),
            SecureRandom.getInstance("SHA1PRNG"), SecureRandom.getInstance("DRBG")}) {
            Show.values(random.getAlgorithm(), random.nextLong() != random.nextLong(),
                    Arrays.equals(random.generateSeed(16), random.generateSeed(16)));
        }
        // A seed is written to the kernel's device, which never says that it is ready for one.
        SecureRandom seeded = new SecureRandom(new byte[] {1, 2, 3});
        seeded.setSeed(4);
        Show.values("seeded", seeded.getAlgorithm(), seeded.nextLong() != seeded.nextLong());
        Show.values("identifiers", UUID.randomUUID().version(), UUID.randomUUID().equals(UUID.randomUUID()));
        Show.values("a digest", HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(new byte[100])));
    }
}
