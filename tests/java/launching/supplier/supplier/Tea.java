package supplier;

import java.util.function.Supplier;

/** The service. */
public class Tea implements Supplier<String> {
    @Override
    public String get() {
        return "tea from " + getClass().getModule().getName();
    }
}
