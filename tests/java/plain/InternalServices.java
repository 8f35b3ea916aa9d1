import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Properties;

/** Internal classes that libraries and tools open. They are called by name, since javac would refuse them. */
public class InternalServices {
    static class Sample {
        static long wide = 1L << 40;

        static Object use(List<String> list) {
            return list.isEmpty() ? new StringBuilder("text") : (Runnable) Sample::unused;
        }

        static void unused() {
            Unloaded.touch();
        }
    }

    static class Unloaded {
        static void touch() {
        }
    }

    public static void main(String[] args) throws Throwable {
        pool();
        counters();
        Class<?> support = Class.forName("jdk.internal.vm.VMSupport");
        Properties agent = (Properties) call(support, "getAgentProperties");
        Show.values("agent", agent.get("sun.java.command"), agent.get("sun.jvm.flags"), agent.containsKey("sun.jvm.args"),
                call(support, "getVMTemporaryDirectory"));

        Class<?> collector = Class.forName("sun.rmi.transport.GC");
        System.gc();
        Thread.sleep(300);
        long before = System.nanoTime();
        long old = (long) call(collector, "maxObjectInspectionAge");
        System.gc();
        long young = (long) call(collector, "maxObjectInspectionAge");
        Show.values("since a collection", old >= 0, young <= (System.nanoTime() - before) / 1_000_000 + 1);
    }

    static void pool() throws Throwable {
        Method getPool = Class.class.getDeclaredMethod("getConstantPool");
        getPool.setAccessible(true);
        // HotSpot can give a string only from a class that is linked.
        Show.values("sample", Sample.wide);
        Object pool = getPool.invoke(Sample.class);
        // HotSpot's pool can have entries beyond the class file's, so the last one that matters is found by its text.
        for (int index = 1; !"Code".equals(textAt(pool, index)); index++) {
            String tag = call(pool, "getTagAt", index).toString();
            Object entry = switch (tag) {
                case "CLASS" -> call(pool, "getClassAt", index);
                case "STRING" -> call(pool, "getStringAt", index);
                case "FIELDREF" -> call(pool, "getFieldAt", index);
                case "METHODREF", "INTERFACEMETHODREF" -> member(pool, index);
                case "NAMEANDTYPE" -> call(pool, "getNameAndTypeRefInfoAt", index);
                case "INVOKEDYNAMIC" -> call(pool, "getNameAndTypeRefIndexAt", index);
                default -> "";
            };
            Show.values(tag, entry);
        }
        Show.message("the wrong sort", () -> call(pool, "getStringAt", 1));
        Show.message("before the first", () -> call(pool, "getTagAt", -1));
        Show.message("after the last", () -> call(pool, "getClassAt", 70_000));
    }

    static Object textAt(Object pool, int index) throws Throwable {
        return call(pool, "getTagAt", index).toString().equals("UTF8") ? call(pool, "getUTF8At", index) : null;
    }

    static Object[] member(Object pool, int index) throws Throwable {
        String[] texts = (String[]) call(pool, "getMemberRefInfoAt", index);
        Object early = texts[1].equals("touch") ? call(pool, "getMethodAtIfLoaded", index) : "";
        return new Object[] {texts, early, call(pool, "getMethodAt", index), call(pool, "getMethodAtIfLoaded", index),
            call(pool, "getClassRefIndexAt", index), call(pool, "getNameAndTypeRefIndexAt", index)};
    }

    static void counters() throws Throwable {
        Object perf = call(Class.forName("jdk.internal.perf.Perf"), "getPerf");
        ByteBuffer number = (ByteBuffer) call(perf, "createLong", "test.number", 3, 1, 42L);
        ByteBuffer text = (ByteBuffer) call(perf, "createString", "test.text", 3, 5, "ab");
        Show.values("counters", number.order(ByteOrder.nativeOrder()).getLong(), text.get(), text.get(), text.get());
        long start = (long) call(perf, "highResCounter");
        Thread.sleep(20);
        long ticks = (long) call(perf, "highResCounter") - start;
        Show.values("ticks", ticks >= (long) call(perf, "highResFrequency") / 50);
    }

    /** Calls a static method if `target` is a class. */
    static Object call(Object target, String name, Object... arguments) throws Throwable {
        for (Method method : (target instanceof Class<?> type ? type : target.getClass()).getMethods()) {
            if (method.getName().equals(name) && method.getParameterCount() == arguments.length) {
                method.setAccessible(true);
                try {
                    return method.invoke(target, arguments);
                } catch (InvocationTargetException e) {
                    throw e.getCause();
                }
            }
        }
        throw new NoSuchMethodException(name);
    }
}
