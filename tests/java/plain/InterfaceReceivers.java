import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayDeque;
import java.util.List;

/** The verifier takes any object for an interface, so each call has to test its receiver. */
public class InterfaceReceivers {
    static final int ALOAD_0 = 0x2a, ARETURN = 0xb0, INVOKESPECIAL = 0xb7, INVOKEINTERFACE = 0xb9, INTERFACE_METHOD = 11;
    static final String TAKES_OBJECT = "(Ljava/lang/Object;)Ljava/lang/Object;";
    static final int HOT = 3000;

    public static void main(String[] args) throws Exception {
        // Declared by the interface itself, by a superinterface, by one above that, and by Object.
        String[][] methods = {{"listIterator", "()Ljava/util/ListIterator;"}, {"stream", "()Ljava/util/stream/Stream;"},
            {"toString", "()Ljava/lang/String;"}, {"getClass", "()Ljava/lang/Class;"}, {"missing", "()Ljava/lang/Class;"}};
        for (String[] method : methods) {
            ClassBytes bytes = new ClassBytes("Caller", "java/lang/Object").version(61);
            int member = bytes.member(INTERFACE_METHOD, "java/util/List", method[0], method[1]);
            bytes.method("run", TAKES_OBJECT, ALOAD_0, INVOKEINTERFACE, 0, member, 1, 0, ARETURN);
            Method run = new OwnLoader().define(bytes.toBytes()).getMethod("run", Object.class);
            for (int round = 0; round < 2; round++) {
                for (Object receiver : new Object[] {null, new ArrayDeque<>(), List.of(), "text", new int[0]}) {
                    Show.values(method[0], outcome(run, receiver));
                }
                for (int call = 0; call < HOT && !method[0].equals("missing"); call++) {
                    outcome(run, List.of());
                }
            }
        }

        ClassBytes bytes = new ClassBytes("Special", "java/lang/Object").version(61).asInterface();
        int member = bytes.member(10, "java/lang/Object", "toString", "()Ljava/lang/String;");
        bytes.method("run", "(LSpecial;)Ljava/lang/Object;", ALOAD_0, INVOKESPECIAL, 0, member, ARETURN);
        int run = bytes.member(INTERFACE_METHOD, "Special", "run", "(LSpecial;)Ljava/lang/Object;");
        bytes.method("pass", TAKES_OBJECT, ALOAD_0, 0xb8, 0, run, ARETURN);
        Class<?> special = new OwnLoader().define(bytes.toBytes());
        Object proxy = java.lang.reflect.Proxy.newProxyInstance(special.getClassLoader(), new Class<?>[] {special},
                (self, method, arguments) -> 1);
        for (Object receiver : new Object[] {proxy, "text", null}) {
            Show.values("special", outcome(special.getMethod("pass", Object.class), receiver));
        }
    }

    static Object outcome(Method run, Object receiver) throws IllegalAccessException {
        try {
            return run.invoke(null, receiver) != null;
        } catch (InvocationTargetException e) {
            return e.getCause().getClass();
        }
    }
}
