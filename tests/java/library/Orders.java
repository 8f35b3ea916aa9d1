import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import javax.realtime.LTMemory;

/**
 * Runs the main method of the class that the first argument names, once for each further argument:
 * <ul>
 * <li>{@code main}: in the main thread, on the heap.
 * <li>{@code scope}: in a scope, in a real-time thread.
 * <li>{@code no-heap}: in a scope, in a no-heap thread.
 * <li>{@code flat}: twice in one no-heap thread, of which the second time must allocate only in the scope.
 * </ul>
 */
public class Orders extends Areas {
    static final LTMemory SCOPE = new LTMemory(32 << 20);
    static final Runnable PROGRAM = Check.logic(Orders::program);

    static Class<?> program;

    public static void main(String[] args) throws ClassNotFoundException {
        program = Class.forName(args[0], false, Orders.class.getClassLoader());
        for (int i = 1; i < args.length; i++) {
            switch (args[i]) {
                case "main" -> PROGRAM.run();
                case "scope" -> Check.realtime(Orders::inScope);
                case "no-heap" -> Check.finish(Check.noHeap(IMMORTAL, Orders::inScope));
                case "flat" -> Check.finish(Check.noHeap(IMMORTAL, Orders::flat));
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

    static void flat() {
        heapGrowth();
        Check.equal("heap growth", 0, heapGrowth());
    }

    static long heapGrowth() {
        // The collector then rests, so it cannot hide garbage.
        System.gc();
        long heap = HEAP.memoryConsumed();
        inScope();
        return HEAP.memoryConsumed() - heap;
    }
}
