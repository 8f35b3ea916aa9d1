import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import org.junit.Test;

public class ForkTest {
    @Test
    public void runsInAForkedAtoll() {
        assertEquals("Atoll", System.getProperty("java.vm.name"));
        assertTrue(System.getProperty("sun.java.command").contains("surefire"));
    }
}
