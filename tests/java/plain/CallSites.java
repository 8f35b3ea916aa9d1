import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Call sites that javac would not write, of the sorts that a VM may link without the library's help. */
public class CallSites {
    static final int ACONST_NULL = 0x01, ICONST_1 = 0x04, LCONST_1 = 0x0a, LDC = 0x12, ARETURN = 0xb0;
    static final int INVOKEDYNAMIC = 0xba, METHOD = 10, SITE = 18, VIRTUAL = 5, STATIC = 6;
    static final String OBJECT = "Ljava/lang/Object;", STRING = "Ljava/lang/String;";
    static final String TYPE = "Ljava/lang/invoke/MethodType;";
    static final String PREFIX = "(Ljava/lang/invoke/MethodHandles$Lookup;" + STRING + TYPE;
    static final String CONCAT = PREFIX + STRING + "[" + OBJECT + ")Ljava/lang/invoke/CallSite;";
    static final String LAMBDA = PREFIX + TYPE + "Ljava/lang/invoke/MethodHandle;" + TYPE + ")Ljava/lang/invoke/CallSite;";
    static final String FUNCTION = "Ljava/util/function/Function;", APPLY = "(" + OBJECT + ")" + OBJECT;
    /** One that can be used, and then a closed class, a closed package, and a missing class. */
    static final String[] CLASSES = {"Ljava/lang/Integer;", "LShow;", "[LShow;", "Ljdk/internal/misc/VM;", "LMissing;"};

    /** Fails the first time that it is asked for a class named Late, with an error that has no message. */
    static final class Flaky extends OwnLoader {
        boolean hasFailed;

        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (!name.equals("Late")) {
                return super.loadClass(name, resolve);
            }
            if (!hasFailed) {
                hasFailed = true;
                throw new UnsatisfiedLinkError();
            }
            return define(new ClassBytes("Late", "java/lang/Object").toBytes());
        }
    }

    static final class Racing extends ClassLoader {
        static {
            registerAsParallelCapable();
        }

        final Thread first;
        final boolean secondFails;
        final Runnable second;

        Racing(Thread first, boolean secondFails, Runnable second) {
            this.first = first;
            this.secondFails = secondFails;
            this.second = second;
        }

        Class<?> define(byte[] bytes) {
            return defineClass(null, bytes, 0, bytes.length);
        }

        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (!name.equals("Late")) {
                return super.loadClass(name, resolve);
            }
            boolean isFirst = Thread.currentThread() == first;
            if (isFirst) {
                CompletableFuture.runAsync(second, task -> new Thread(task).start()).join();
            }
            if (isFirst != secondFails) {
                throw new ClassFormatError();
            }
            return define(new ClassBytes("Late", "java/lang/Object").toBytes());
        }
    }

    record Holder(Gone gone) { }

    static class Gone { }

    public static Object same(Object value) {
        return value;
    }

    public static int length(String text) {
        return text.length();
    }

    public static Object second(Object first, Object second) {
        return second;
    }

    public static void main(String[] args) throws Throwable {
        concatenations();
        lambdas();
        lastingFailures();
        race(true);
        race(false);
        Class<?> holder = new OwnLoader(name -> name.startsWith("CallSites$")).loadClass("CallSites$Holder");
        UnsafeIdioms.find();
        Object record = UnsafeIdioms.call("allocateInstance", holder);
        Show.thrown("a record with a missing component", record::hashCode);
        Show.thrown("  and equals", () -> record.equals(record));
        Show.thrown("an abstract special handle", () -> new Plain().superRun());
    }

    abstract static class Abstract implements Runnable { }

    static class Plain extends Abstract {
        @Override
        public void run() {
        }

        Object superRun() throws ReflectiveOperationException {
            var type = java.lang.invoke.MethodType.methodType(void.class);
            return MethodHandles.lookup().findSpecial(Abstract.class, "run", type, Plain.class);
        }
    }

    static void concatenations() {
        for (String type : CLASSES) {
            twice("join " + type, concatenation(CONCAT, type, ACONST_NULL, 1));
        }
        twice("join, another descriptor", concatenation(CONCAT.replace("[", ""), "I", ICONST_1, 1));
        twice("join 200 slots", concatenation(CONCAT, "J", LCONST_1, 100));
        twice("join 202 slots", concatenation(CONCAT, "J", LCONST_1, 101));
    }

    static ClassBytes concatenation(String bootstrapType, String type, int push, int count) {
        ClassBytes bytes = newClass();
        int bootstrap = bytes.member(METHOD, "java/lang/invoke/StringConcatFactory", "makeConcatWithConstants", bootstrapType);
        int site = bytes.dynamic(SITE, "join", "(" + type.repeat(count) + ")" + STRING, bytes.handle(STATIC, bootstrap),
                bytes.string("\1".repeat(count)));
        return run(bytes, site, push, count);
    }

    static void lambdas() {
        String length = "(" + STRING + ")I";
        for (String type : CLASSES) {
            lambda("takes " + type, "", "(" + type + ")" + OBJECT, "same", APPLY);
            lambda("gives " + type, "", "(" + OBJECT + ")" + type, "same", APPLY);
            lambda("captures " + type, type, APPLY, "second", "(" + OBJECT + OBJECT + ")" + OBJECT);
        }
        lambda("captures its parameter's type", OBJECT, APPLY, "second", "(" + OBJECT + OBJECT + ")" + OBJECT);
        lambda("boxes", "", "(" + STRING + ")Ljava/lang/Number;", "length", length);
        lambda("widens and boxes", "", "(" + STRING + ")Ljava/lang/Long;", "length", length);
        lambda("would cast an argument", "", APPLY, "length", length);
        lambda("an unrelated argument", "", "(Ljava/lang/Integer;)" + OBJECT, "length", length);
        lambda("an unrelated result", "", "(" + STRING + ")" + STRING, "length", length);
        lambda("a primitive for an object", "", "(I)" + OBJECT, "same", APPLY);
        lambda("no result for one", "", "(" + OBJECT + ")V", "same", APPLY);
        lambda("too few arguments", "", APPLY, "second", "(" + OBJECT + OBJECT + ")" + OBJECT);
        twice("an unrelated receiver", lambda(LAMBDA, "Ljava/lang/Integer;", "(" + STRING + ")" + OBJECT, VIRTUAL,
                "java/lang/String", "concat", "(" + STRING + ")" + STRING));
        twice("lambda, another descriptor",
                lambda(LAMBDA.replace("CallSite", "MethodType"), "", APPLY, STATIC, "CallSites", "same", APPLY));
    }

    static void lambda(String label, String captured, String instantiated, String name, String target) {
        twice(label, lambda(LAMBDA, captured, instantiated, STATIC, "CallSites", name, target));
    }

    static ClassBytes lambda(String bootstrapType, String captured, String instantiated, int kind, String owner,
            String name, String target) {
        ClassBytes bytes = newClass();
        int bootstrap = bytes.member(METHOD, "java/lang/invoke/LambdaMetafactory", "metafactory", bootstrapType);
        int site = bytes.dynamic(SITE, "apply", "(" + captured + ")" + FUNCTION, bytes.handle(STATIC, bootstrap),
                bytes.methodType(APPLY), bytes.handle(kind, bytes.member(METHOD, owner, name, target)),
                bytes.methodType(instantiated));
        return run(bytes, site, ACONST_NULL, captured.isEmpty() ? 0 : 1);
    }

    /** Each would work the second time, were it tried again. */
    static void lastingFailures() {
        ClassBytes constant = newClass();
        constant.method("run", "()" + OBJECT, LDC, constant.type("Late"), ARETURN);
        ClassBytes[] all = {constant, concatenation(CONCAT, "LLate;", ACONST_NULL, 1),
            lambda(LAMBDA, "LLate;", APPLY, STATIC, "CallSites", "same", APPLY)};
        for (ClassBytes bytes : all) {
            Method run = new Flaky().define(bytes.toBytes()).getDeclaredMethods()[0];
            for (int attempt = 0; attempt < 2; attempt++) {
                try {
                    Show.values("late", run.invoke(null));
                } catch (ReflectiveOperationException e) {
                    Throwable error = e.getCause();
                    Show.values("late", error.getClass(), "".equals(error.getMessage()));
                }
            }
        }
    }

    /** A second thread resolves a constant while the first one is still in the loader. Its outcome holds for both. */
    static void race(boolean secondFails) throws Exception {
        Thread first = Thread.currentThread();
        ClassBytes bytes = newClass();
        bytes.method("run", "()" + OBJECT, LDC, bytes.type("Late"), ARETURN);
        Method[] run = new Method[1];
        run[0] = new Racing(first, secondFails, () -> Show.outcome("second", () -> run[0].invoke(null)))
                .define(bytes.toBytes()).getDeclaredMethods()[0];
        Show.outcome("first", () -> run[0].invoke(null));
    }

    static ClassBytes newClass() {
        return new ClassBytes("Linked", "java/lang/Object").version(61);
    }

    /** Adds a method that pushes `count` arguments and returns what the site makes of them. */
    static ClassBytes run(ClassBytes bytes, int site, int push, int count) {
        int[] code = new int[count + 6];
        Arrays.fill(code, push);
        System.arraycopy(new int[] {INVOKEDYNAMIC, 0, site, 0, 0, ARETURN}, 0, code, count, 6);
        return bytes.method("run", "()" + OBJECT, code);
    }

    @SuppressWarnings("unchecked")
    static void twice(String label, ClassBytes bytes) {
        Method run = new OwnLoader().define(bytes.toBytes()).getDeclaredMethods()[0];
        for (String line : new String[] {label, "  again"}) {
            try {
                Object made = run.invoke(null);
                Show.outcome(line, () -> made instanceof Function ? ((Function<Object, Object>) made).apply("four") : made);
            } catch (ReflectiveOperationException e) {
                Show.values(line, e.getCause().getClass());
            }
        }
    }
}
