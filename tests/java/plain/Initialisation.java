/** When classes are initialised, in what order, and what a failed or concurrent initialiser leads to. */
public class Initialisation {
    static int note(String what) {
        System.out.println(what);
        return 1;
    }

    interface Plain {
        int MARK = note("Plain");
    }

    interface WithDefault {
        int MARK = note("WithDefault");

        default void method() {
        }
    }

    static class Parent {
        static int inherited = note("Parent");
        int field = note("Parent's field");

        Parent() {
            describe();
        }

        void describe() {
        }
    }

    static class Child extends Parent implements Plain, WithDefault {
        static final String CONSTANT = "constant";
        static int own = note("Child");
        int late = note("Child's field");

        @Override
        void describe() {
            Show.values("seen from the superclass's constructor", late);
        }
    }

    static class Hen {
        static int value = Egg.value + 1;
    }

    static class Egg {
        static int value = Hen.value + 10;
    }

    static class ByName {
        static int mark = note("ByName");
    }

    static class ByStore {
        static int value = note("ByStore");
    }

    static class Failing {
        static int value = 1 / (note("Failing") - 1);

        static void call() {
        }
    }

    static class FailingChild extends Failing {
    }

    static class Erring {
        static int value = raise();

        static int raise() {
            throw new AssertionError("not wrapped");
        }
    }

    static final Gate STARTED = new Gate();

    static class Slow {
        static int value;

        static {
            STARTED.open();
            try {
                Thread.sleep(50);
            } catch (InterruptedException e) {
                throw new AssertionError(e);
            }
            value = 42;
        }

        static int read() {
            return value;
        }
    }

    public static void main(String[] args) throws Exception {
        Object array = new Child[1];
        Show.values("not yet", Child.CONSTANT, Child.class, array instanceof Child[], array instanceof Child);
        Show.values("only the declaring class", Child.inherited);
        new Child();
        Show.values("an interface on its own use", Plain.MARK);
        Show.values("a cycle", Hen.value, Egg.value);
        Show.values("loaded", Class.forName("Initialisation$ByName", false, Initialisation.class.getClassLoader()));
        Show.values("initialised", Class.forName("Initialisation$ByName"));
        ByStore.value = note("the value comes first") + 1;
        Show.values("stored", ByStore.value);
        for (int attempt = 0; attempt < 2; attempt++) {
            try {
                Failing.call();
            } catch (ExceptionInInitializerError e) {
                Show.values("first", e.getCause(), e.getCause().getStackTrace());
            } catch (NoClassDefFoundError e) {
                Show.values("later", e);
            }
            try {
                Show.values("unreachable", Erring.value);
            } catch (Error e) {
                Show.values("an error", e);
            }
        }
        try {
            new FailingChild();
        } catch (NoClassDefFoundError e) {
            Show.values("a subclass", e);
        }
        new Thread() {
            @Override
            public void run() {
                Slow.read();
            }
        }.start();
        STARTED.pass();
        Show.values("waits for another thread's initialiser", Slow.read());
    }
}
