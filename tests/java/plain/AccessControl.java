import java.lang.reflect.InvocationTargetException;

/** Who may use which class and member, across packages, loaders and modules; and loader constraints. */
public class AccessControl {
    static final int ACONST_NULL = 0x01, RETURN = 0xb1, GETSTATIC = 0xb2, PUTSTATIC = 0xb3, GETFIELD = 0xb4;
    static final int INVOKEVIRTUAL = 0xb6, INVOKESPECIAL = 0xb7, INVOKESTATIC = 0xb8, LDC = 0x12;
    static final String TARGET = "AccessControl$Target", OBJECT = "java/lang/Object";

    public static class Target {
        public static Object open;
        protected static Object guarded;
        static Object local;
        private static Object secret;
        protected Object inherited;

        public Target() { }
        protected Target(Object guarded) { }
        public static void open() { }
        protected static void guarded() { }
        static void local() { }
        private static void secret() { }
    }

    public interface Tagged { Object tag = new Object(); }
    public static class Retagged implements Tagged { public static Object tag; }
    /** Its interface's final field comes before its superclass's. */
    public static class TaggedAgain extends Retagged implements Tagged { }

    public static class Token { }

    public static class Provider {
        public static Token token = new Token();

        public static Token give() { return token; }
        public void take(Token token) { }
        String local() { return "provider"; }
        public String callLocal() { return local(); }
    }

    static class CallsLate implements Runnable { public void run() { Provider.give(); new Token(); } }
    static class CallsEarly implements Runnable { public void run() { new Token(); Provider.give(); } }
    static class Reads implements Runnable { public void run() { new Token(); Provider.token = null; } }
    static class Agrees implements Runnable { public void run() { Provider.give(); } }
    static class Overrides extends Provider implements Runnable {
        @Override public void take(Token token) { }
        @Override public void run() { new Token(); }
    }
    static class Shadows extends Provider { @Override String local() { return "subclass"; } }

    public static void main(String[] args) throws ReflectiveOperationException {
        for (String superclass : new String[] {OBJECT, TARGET}) {
            for (String name : new String[] {"open", "guarded", "local", "secret"}) {
                use(superclass, GETSTATIC, TARGET, name, "Ljava/lang/Object;");
                use(superclass, INVOKESTATIC, TARGET, name, "()V");
            }
            use(superclass, GETFIELD, TARGET, "inherited", "Ljava/lang/Object;");
            use(superclass, INVOKEVIRTUAL, OBJECT, "clone", "()Ljava/lang/Object;");
            use(superclass, INVOKEVIRTUAL, "[I", "clone", "()Ljava/lang/Object;");
            use(superclass, INVOKEVIRTUAL, "[I", "finalize", "()V");
            use(superclass, INVOKESPECIAL, TARGET, "hashCode", "()I");
            use(superclass, PUTSTATIC, "java/lang/System", "out", "Ljava/io/PrintStream;");
        }
        for (String type : new String[] {"Show", "[[LShow;", "jdk/internal/misc/VM", "[Lsun/nio/ch/Net;",
            "sun/misc/Unsafe", "java/lang/AbstractStringBuilder", "java/lang/invoke/MethodHandleImpl"}) {
            ClassBytes bytes = new ClassBytes("User", OBJECT);
            run("literal " + type, bytes.method("run", "()V", LDC, bytes.type(type), RETURN));
            run("under " + type, new ClassBytes("User", type).method("run", "()V", RETURN));
        }
        use(OBJECT, PUTSTATIC, "AccessControl$TaggedAgain", "tag", "Ljava/lang/Object;");
        run("in java.lang", new ClassBytes("java/lang/Intruder", OBJECT));
        run("its own superclass", new ClassBytes("User", "User"));

        Provider.give();
        for (String user : new String[] {"CallsLate", "CallsEarly", "Reads", "Agrees", "Overrides"}) {
            OwnLoader loader = new OwnLoader(name -> name.endsWith(user) || name.endsWith("Token"));
            Show.thrown(user, () -> ((Runnable) loader.make("AccessControl$" + user)).run());
            Show.thrown(user + ", then the type", () -> loader.loadClass("AccessControl$Token"));
        }
        Object shadows = new OwnLoader(name -> name.endsWith("Shadows")).make("AccessControl$Shadows");
        Show.values("overriding in a package", new Shadows().callLocal(), ((Provider) shadows).callLocal());
    }

    static void use(String superclass, int instruction, String owner, String name, String descriptor) {
        ClassBytes bytes = new ClassBytes("User", superclass);
        int member = bytes.member(descriptor.startsWith("(") ? 10 : 9, owner, name, descriptor);
        run(superclass + " uses " + owner + "." + name + descriptor,
                bytes.method("run", "()V", ACONST_NULL, instruction, 0, member, RETURN));
    }

    static void run(String label, ClassBytes bytes) {
        Show.thrown(label, () -> {
            try {
                new OwnLoader().define(bytes.toBytes()).getMethod("run").invoke(null);
            } catch (InvocationTargetException e) {
                throw e.getCause();
            }
        });
    }
}
