import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/** Thread locals that outlive the scope, and so hold values from outside it. */
public class Locals {
    static final ThreadLocal<int[]> COUNTER = ThreadLocal.withInitial(() -> new int[1]);
    static final InheritableThreadLocal<String> INHERITED = new InheritableThreadLocal<>();
    /** More than a thread's first table holds. */
    static final Object[] MANY = Stream.generate(() -> ThreadLocal.withInitial(() -> "initial")).limit(40).toArray();

    public static void main(String[] args) {
        int before = COUNTER.get()[0]++;
        INHERITED.set("literal");
        Show.values("values", COUNTER.get()[0] - before, INHERITED.get(), ThreadLocalRandom.current().nextInt(1));
        Show.values("many", Stream.of(MANY).map(local -> ((ThreadLocal<?>) local).get()).distinct().toList());
    }
}
