import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import javax.realtime.LTMemory;
import javax.realtime.RealtimeThread;

/**
 * Runs the class that the first argument names, once for each further argument. These run its main method:
 * <ul>
 * <li>{@code main}: in the main thread, on the heap.
 * <li>{@code scope}: in a scope, in a real-time thread.
 * <li>{@code no-heap}: in a scope, in a no-heap thread.
 * <li>{@code scoped-thread}: in a scope, in a thread whose own object lies in an outer scope.
 * <li>{@code flat}: twice in one no-heap thread, of which the second time must allocate only in the scope.
 * </ul>
 * These are for an {@link Opened}, which they use in two activations of a scope:
 * <ul>
 * <li>{@code on-heap}: it is opened on the heap.
 * <li>{@code immortal}: it is opened in immortal memory, and used by a no-heap thread.
 * <li>{@code outer}: it is opened in an outer scope.
 * </ul>
 */
public class Orders extends Areas {
    static final LTMemory OUTER = new LTMemory(16 << 20);
    static final LTMemory SCOPE = new LTMemory(32 << 20);
    static final Runnable PROGRAM = Check.logic(Orders::program);
    static final Gate WARM = new Gate();
    static final Gate COLLECTED = new Gate();
    static final Gate MEASURED = new Gate();
    static Class<?> program;

    public static void main(String[] args) throws ClassNotFoundException {
        program = Class.forName(args[0], false, Orders.class.getClassLoader());
        for (int i = 1; i < args.length; i++) {
            switch (args[i]) {
                case "main" -> PROGRAM.run();
                case "scope" -> Check.realtime(Orders::inScope);
                case "no-heap" -> Check.finish(Check.noHeap(IMMORTAL, Orders::inScope));
                case "scoped-thread" -> Check.finish(Check.thread(OUTER, () -> Check.realtime(Orders::inScope)));
                case "flat" -> flat();
                case "on-heap" -> Check.realtime(Orders::openAndUse);
                case "immortal" -> Check.finish(Check.noHeap(IMMORTAL, Orders::openAndUse));
                case "outer" -> Check.finish(Check.thread(OUTER, Orders::openAndUse));
                default -> throw new IllegalArgumentException(args[i]);
            }
        }
        Check.done();
    }

    static void program() throws Throwable {
        Method main = program.getMethod("main", String[].class);
        try {
            main.invoke(null, (Object) new String[0]);
        } catch (InvocationTargetException e) {
            throw e.getCause();
        }
        Check.that("the program ends", true);
    }

    static void inScope() {
        long immortal = IMMORTAL.memoryConsumed();
        SCOPE.enter(PROGRAM);
        Check.equal("immortal use", immortal, IMMORTAL.memoryConsumed());
    }

    static void openAndUse() throws Exception {
        Opened opened = (Opened) program.getDeclaredConstructor().newInstance();
        for (int activation = 0; activation < 2; activation++) {
            SCOPE.enter(Check.logic(opened::use));
            scribble(SCOPE);
        }
        opened.close();
        Check.that("the program ends", true);
    }

    static void flat() {
        RealtimeThread thread = Check.noHeap(IMMORTAL, () -> {
            heapGrowth();
            WARM.open();
            COLLECTED.pass();
            long growth = heapGrowth();
            MEASURED.open();
            Check.equal("heap growth", 0, growth);
        });
        thread.start();
        WARM.pass();
        // The collector then rests, so it cannot hide garbage.
        System.gc();
        COLLECTED.open();
        MEASURED.pass();
        Check.join(thread);
    }

    static long heapGrowth() {
        long heap = HEAP.memoryConsumed();
        inScope();
        return HEAP.memoryConsumed() - heap;
    }
}
