import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assume.assumeTrue;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Ignore;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;
import org.junit.runner.Description;
import org.junit.runner.JUnitCore;
import org.junit.runner.Result;
import org.junit.runner.RunWith;
import org.junit.runner.notification.Failure;
import org.junit.runner.notification.RunListener;
import org.junit.runners.Parameterized;
import org.junit.runners.Suite;
import org.junit.runners.model.TestTimedOutException;

/** A suite whose tests end in every way that JUnit knows, reported without times. Some fail on purpose. */
@RunWith(Suite.class)
@Suite.SuiteClasses({JUnitSuite.Passing.class, JUnitSuite.Failing.class, JUnitSuite.Primes.class})
public class JUnitSuite {
    public static class Passing {
        @Rule
        public final TemporaryFolder folder = new TemporaryFolder();

        @BeforeClass
        public static void open() {
            System.out.println("before the class");
        }

        @AfterClass
        public static void close() {
            System.out.println("after the class");
        }

        @Test(timeout = 60_000)
        public void readsWhatItWrote() throws IOException {
            Path file = Files.write(folder.newFile().toPath(), List.of("reef", "lagoon"));
            assertThat(Files.readAllLines(file), contains("reef", "lagoon"));
        }

        @Test(expected = ArithmeticException.class)
        public void dividesByZero() {
            BigInteger.ONE.divide(BigInteger.ZERO);
        }

        @Test
        public void refusesAChange() {
            assertThrows(UnsupportedOperationException.class, () -> List.of(1).clear());
        }

        @Test
        public void assumesTooMuch() {
            assumeTrue("no tide", false);
        }

        @Ignore
        @Test
        public void isIgnored() {
            throw new AssertionError("an ignored test ran");
        }
    }

    public static class Failing {
        private int[] depths;

        @Test
        public void comparesStrings() {
            assertEquals("a coral reef", "a choral reef");
        }

        @Test
        public void comparesArrays() {
            assertArrayEquals(new int[][] {{1}, {2, 3}}, new int[][] {{1}, {2, 4}});
        }

        @Test
        public void followsNull() {
            depths[0]++;
        }

        @Test(timeout = 200)
        public void waitsForEver() throws InterruptedException {
            new CountDownLatch(1).await();
        }

        @Test(timeout = 200)
        public void spinsForEver() {
            while (!Thread.interrupted()) {
                Thread.onSpinWait();
            }
        }
    }

    @RunWith(Parameterized.class)
    public static class Primes {
        @Parameterized.Parameter
        public int exponent;

        @Parameterized.Parameters(name = "2^{0} - 1")
        public static List<Integer> exponents() {
            return List.of(7, 11, 61, 127);
        }

        @Test
        public void isPrime() {
            assertEquals(true, BigInteger.TWO.pow(exponent).subtract(BigInteger.ONE).isProbablePrime(40));
        }
    }

    private static class Reporter extends RunListener {
        @Override
        public void testStarted(Description test) {
            System.out.println(test);
        }

        @Override
        public void testAssumptionFailure(Failure failure) {
            System.out.println("  skipped: " + failure.getMessage());
        }

        @Override
        public void testFailure(Failure failure) {
            System.out.println("  " + failure.getException());
            // Where a test is when its time runs out depends on the machine.
            if (!(failure.getException() instanceof TestTimedOutException)) {
                Arrays.stream(failure.getException().getStackTrace()).forEach(at -> System.out.println("    " + at));
            }
        }
    }

    public static void main(String[] args) {
        JUnitCore core = new JUnitCore();
        core.addListener(new Reporter());
        Result result = core.run(JUnitSuite.class);
        System.out.printf("%d run, %d failed, %d ignored%n",
                result.getRunCount(), result.getFailureCount(), result.getIgnoreCount());
        System.exit(result.wasSuccessful() ? 0 : 1);
    }
}
