import atoll.spaces.CommonMemory;
import atoll.spaces.MemorySpace;
import atoll.spaces.ProtectedMemory;
import atoll.spaces.SpaceViolationError;

/** Allocating in the common space, publishing, and who may refer to what. */
public class CommonObjects extends Areas {
    static final CommonMemory COMMON = CommonMemory.instance();
    static Object global;

    static final class Pair {
        static final Object MADE_BY_INITIALISER = new Object();

        final int[] part = new int[3];
    }

    public static void main(String[] args) throws InterruptedException {
        MemorySpace own = ProtectedMemory.current();
        Check.that("numbers", COMMON.id() == 0 && own.id() != 0);
        Check.that("sizes", own.memoryConsumed() > 0 && own.memoryConsumed() < own.size());
        long before = COMMON.memoryConsumed();
        Pair pair = COMMON.allocate(Pair::new);
        Check.that("counted", COMMON.memoryConsumed() > before);
        Check.same("the object", COMMON, MemorySpace.of(pair));
        Check.same("what its constructor makes", COMMON, MemorySpace.of(pair.part));
        Check.same("not what its initialiser makes", own, MemorySpace.of(Pair.MADE_BY_INITIALISER));
        Check.same("nor a literal", own, MemorySpace.of(COMMON.allocate(() -> "literal")));
        Check.same("nor what comes after", own, MemorySpace.of(new Object()));
        Check.same("nor a clone made outside", own, MemorySpace.of(pair.part.clone()));
        Check.in("a common object counts as immortal", IMMORTAL, pair);
        global = pair;
        Check.finish(Check.thread(A, () -> {
            Check.same("a scoped object may refer to it", pair, (new Object[] {global})[0]);
            Check.same("allocated from a scope", COMMON, MemorySpace.of(COMMON.allocate(Object::new)));
            stackIs("the scope is current again", HEAP, A);
        }));

        RuntimeException thrown = new IllegalStateException();
        Check.raises("a factory that throws", IllegalStateException.class, () -> COMMON.allocate(() -> {
            throw thrown;
        }));
        Check.raises("too large", OutOfMemoryError.class, () -> COMMON.allocate(() -> new byte[(int) COMMON.size()]));
        Check.same("failures end the allocation too", own, MemorySpace.of(new Object()));
        for (String text : new String[] {"", "narrow", "wide \u03a9".repeat(100)}) {
            String copy = COMMON.copyOf(text);
            Check.that("an equal copy", copy.equals(text) && copy.hashCode() == text.hashCode());
            Check.same("in the common space", COMMON, MemorySpace.of(copy));
        }
        publishing(pair);
        Check.done();
    }

    static void publishing(Pair pair) throws InterruptedException {
        Check.raises("a protected object", SpaceViolationError.class, () -> COMMON.publish("pair", new Pair()));
        Check.same("is not published", null, COMMON.lookup("pair"));
        Thread waiter = new Thread(Check.logic(() -> Check.same("awaited", pair, COMMON.await("pair"))));
        waiter.start();
        Thread.sleep(10);
        COMMON.publish(new StringBuilder("pa").append("ir").toString(), pair);
        waiter.join();
        System.gc();
        Check.same("found by an equal name", pair, COMMON.lookup("pair"));
        Thread hopeless = new Thread(() -> Check.raises("await", InterruptedException.class, () -> COMMON.await("no")));
        hopeless.start();
        Thread.sleep(10);
        hopeless.interrupt();
        hopeless.join();
    }
}
