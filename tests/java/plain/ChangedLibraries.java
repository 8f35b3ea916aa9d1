import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.function.Supplier;

/** Code that was compiled against one version of its classes runs with another, and meets each linkage error. */
public class ChangedLibraries {
    public static void main(String[] args) throws ReflectiveOperationException {
        ((Runnable) new OwnLoader(name -> name.startsWith("ChangedLibraries") || name.startsWith("Show"))
                .make("ChangedLibraries$User")).run();
    }

    static class OldMembers {
        static int toInstance, toFinal, retyped;
        int toStatic, toFinalField;

        OldMembers() { }
        OldMembers(int removed) { }
        static int staticToInstance() { return 1; }
        int instanceToStatic() { return 1; }
        int removed() { return 1; }
        int toNative() { return 1; }
    }

    static class NewMembers {
        static final int toFinal = Integer.parseInt("2");
        static long retyped;
        static int toStatic;
        final int toFinalField = Integer.parseInt("2");
        int toInstance;

        int staticToInstance() { return 2; }
        static int instanceToStatic() { return 2; }
        native int toNative();
    }

    static class OldToInterface { static int call() { return 1; } int name() { return 1; } }
    interface NewToInterface { static int call() { return 2; } int name(); }
    interface OldToClass { static int call() { return 1; } int name(); }
    static class NewToClass { static int call() { return 2; } int name() { return 2; } }
    static class OldToAbstract { }
    abstract static class NewToAbstract { }
    static class OldToFinal { }
    static final class NewToFinal { }
    static class UnderFinal extends OldToFinal { }
    static class OldFinalMethod { void call() { } }
    static class NewFinalMethod { final void call() { } }
    static class OverFinal extends OldFinalMethod { @Override void call() { } }
    static class OldToSealed { }
    static sealed class NewToSealed { }
    static final class Permitted extends NewToSealed { }
    static class UnderSealed extends OldToSealed { }

    interface Named { String name(); }
    interface Left { default String name() { return "left"; } }
    interface OldRight { }
    interface NewRight { default String name() { return "right"; } }
    static class Both implements Left, OldRight { }
    static class SuperOfBoth extends Both { @Override public String name() { return super.name(); } }
    interface OldAbstracted extends Left { }
    interface NewAbstracted extends Left { @Override String name(); }
    static class Reabstracted implements OldAbstracted { }
    static class DefaultCaller implements OldAbstracted { public String name() { return OldAbstracted.super.name(); } }
    interface OldBeside { }
    interface NewBeside { String name(); }
    static class DefaultBesideAbstract implements OldBeside, Left { }
    static class OldUnrelated implements Named { public String name() { return "old"; } }
    static class NewUnrelated { public String name() { return "new"; } }
    static class OldHidden { public String name() { return "old"; } }
    static class NewHidden { String name() { return "new"; } }
    static class NotPublic extends OldHidden implements Named { }
    static class OldPrivate { }
    static class NewPrivate { private String name() { return "private"; } }
    static class UnderPrivate extends OldPrivate implements Left { }
    static class OldStatic { }
    static class NewStatic { public static String name() { return "static"; } }
    static class UnderStatic extends OldStatic implements Left { }
    static class Top { String name() { return "top"; } }
    static class OldMiddle extends Top { }
    abstract static class NewMiddle extends Top { @Override abstract String name(); }
    static class Bottom extends OldMiddle { String above() { return super.name(); } }
    static class OldOrphan extends Top { }
    static class NewOrphan { }
    static class Upcaster { static Top cast() { return new OldOrphan(); } }
    static class OldCycle { }
    static class NewCycle extends UnderCycle { }
    static class UnderCycle extends OldCycle { }
    static class OldStranger { private static int secret = 1; private int hidden() { return 1; } }
    static class NewStranger { private static int secret = 2; private int hidden() { return 2; } }

    static class Gone extends RuntimeException { private static final long serialVersionUID = 1; }
    static class UsesGone { Gone field; Gone method() { return null; } static int other() { return 1; } }
    static class CatchesGone { static int call() { try { return UsesGone.other(); } catch (Gone e) { return 0; } } }
    static class UnderGone extends Gone { private static final long serialVersionUID = 1; }
    enum OldColour { RED, GREEN }
    enum NewColour { BLUE, RED }

    static class User implements Runnable {
        @Override
        public void run() {
            members();
            kinds();
            selection();
            missing();
        }

        /** A failure must repeat, and must not be bound into the instruction. */
        static void twice(String label, Show.Result result) {
            Show.outcome(label, result);
            Show.outcome(label, result);
        }

        static void members() {
            OldMembers members = new OldMembers();
            OldMembers none = null;
            twice("static field to instance", () -> OldMembers.toInstance);
            twice("instance field to static", () -> members.toStatic);
            twice("write a static final", () -> OldMembers.toFinal = 3);
            twice("read a static final", () -> OldMembers.toFinal);
            twice("write a final", () -> members.toFinalField = 3);
            twice("write a final of null", () -> none.toFinalField = 3);
            twice("retyped", () -> OldMembers.retyped);
            twice("static to instance", () -> OldMembers.staticToInstance());
            twice("instance to static", () -> members.instanceToStatic());
            twice("removed, on null", () -> none.removed());
            twice("removed constructor", () -> new OldMembers(1));
            twice("native", () -> members.toNative());
            twice("reference to removed", () -> (Supplier<?>) members::removed);
            twice("reference to static", () -> (Supplier<?>) members::instanceToStatic);
            twice("reference to instance", () -> (Supplier<?>) OldMembers::staticToInstance);
            twice("a nestmate's private", () -> OldStranger.secret + new OldStranger().hidden());
            twice("switch", () -> switch (OldColour.values()[0]) { case RED -> 1; case GREEN -> 2; });
        }

        static void kinds() {
            twice("class to interface", () -> OldToInterface.call());
            twice("class to interface, virtual", () -> ((OldToInterface) null).name());
            twice("class to interface, new", () -> new OldToInterface());
            twice("interface to class", () -> OldToClass.call());
            twice("interface to class, virtual", () -> ((OldToClass) null).name());
            twice("interface to class, lambda", () -> (OldToClass) () -> 1);
            twice("abstract", () -> new OldToAbstract());
            twice("abstract, by reference", () -> ((Supplier<?>) OldToAbstract::new).get());
            twice("final class", () -> new UnderFinal());
            twice("final method", () -> new OverFinal());
            twice("sealed", () -> new UnderSealed());
            twice("no longer a subclass", () -> Upcaster.cast());
            twice("cycle", () -> new UnderCycle());
        }

        static void selection() {
            MethodType type = MethodType.methodType(String.class);
            Left[] receivers = {new SuperOfBoth(), new Reabstracted(), new DefaultCaller(),
                new DefaultBesideAbstract(), new UnderPrivate(), new UnderStatic()};
            for (Left left : receivers) {
                String name = left.getClass().getName();
                twice(name, () -> left.name());
                Show.outcome(name + " reflected", () -> Left.class.getMethod("name").invoke(left));
                Show.outcome(name + " handle", () -> MethodHandles.lookup().findVirtual(Left.class, "name", type)
                        .invoke(left));
            }
            Show.outcome("two defaults, reflected", () -> Left.class.getMethod("name").invoke(new Both()));
            twice("two defaults, virtual", () -> new Both().name());
            twice("abstract again, virtual", () -> new Reabstracted().name());
            twice("beside abstract, virtual", () -> new DefaultBesideAbstract().name());
            twice("under private, virtual", () -> new UnderPrivate().name());
            twice("under static, virtual", () -> new UnderStatic().name());
            twice("not implemented", () -> { Named named = new OldUnrelated(); return named.name(); });
            twice("not public", () -> { Named named = new NotPublic(); return named.name(); });
            twice("abstract in the middle", () -> new Bottom().name());
            twice("abstract super", () -> new Bottom().above());
        }

        static void missing() {
            Object none = null;
            twice("literal", () -> Gone.class);
            twice("array", () -> new Gone[0][0]);
            twice("null test", () -> none instanceof Gone);
            twice("null cast", () -> { Gone gone = (Gone) none; return gone == null; });
            twice("test", () -> (Object) "" instanceof Gone);
            twice("in signatures only", () -> UsesGone.other() + " " + (new UsesGone().method() == null));
            twice("in a field only", () -> new UsesGone().field == null);
            twice("fields", () -> UsesGone.class.getDeclaredFields());
            twice("methods", () -> UsesGone.class.getDeclaredMethods());
            twice("handler", () -> CatchesGone.call());
            twice("superclass", () -> new UnderGone());
            twice("by name", () -> Class.forName("ChangedLibraries$UnderGone"));
            twice("array by name", () -> Class.forName("[LChangedLibraries$Gone;"));
        }
    }
}
