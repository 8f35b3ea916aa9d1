import java.io.Serializable;

/** Which method a call selects, among classes, interfaces and default methods; and the subtype tests. */
public class Dispatch {
    interface Top {
        default String who() {
            return secret();
        }

        private String secret() {
            return "Top";
        }

        static String helper() {
            return "static";
        }

        @Override
        String toString();
    }

    interface Left extends Top {
        @Override
        default String who() {
            return "Left";
        }
    }

    interface Right extends Top {
    }

    interface Abstracted extends Left {
        @Override
        String who();
    }

    static class OnlyTop implements Right {
    }

    static class Diamond extends OnlyTop implements Left, Right {
    }

    static class Unrelated {
        public String who() {
            return "Unrelated";
        }
    }

    static class ClassWins extends Unrelated implements Left {
    }

    abstract static class Partial implements Abstracted {
        String viaMiranda() {
            return who();
        }
    }

    static class Complete extends Partial {
        @Override
        public String who() {
            return "Complete";
        }
    }

    static class Both extends Diamond implements Comparable<Both> {
        @Override
        public String who() {
            return super.who().concat(" and more");
        }

        @Override
        public int compareTo(Both other) {
            return 7;
        }
    }

    static class Explicit implements Left, Right {
        @Override
        public String who() {
            return Left.super.who().concat(" by name");
        }
    }

    static class Animal {
        private String name() {
            return "animal";
        }

        Object young() {
            return name();
        }
    }

    static class Bird extends Animal {
        String name() {
            return "bird";
        }
    }

    static class Tern extends Bird {
        @Override
        String young() {
            return name().concat((String) super.young());
        }
    }

    public static void main(String[] args) {
        Top[] receivers = {new OnlyTop(), new Diamond(), new ClassWins(), new Complete(), new Both(), new Explicit()};
        for (int round = 0; round < 2; round++) {
            for (Top receiver : receivers) {
                Show.values("one call site", receiver.getClass(), receiver.who(), receiver.equals(receivers[1]),
                        receiver.toString().startsWith("Dispatch$"));
            }
        }
        Comparable<Both> bridged = new Both();
        Animal tern = new Tern();
        Show.values("others", Top.helper(), new Complete().viaMiranda(), bridged.compareTo(null), tern.young(),
                tern.name());
        Object[] objects = {null, new Both(), tern, new int[0], new int[0][], new Both[0], new Left[0][], new Top[0]};
        for (Object o : objects) {
            Show.values("instanceof", o instanceof Object, o instanceof Right, o instanceof OnlyTop, o instanceof Bird,
                    o instanceof Cloneable, o instanceof Serializable, o instanceof int[], o instanceof Object[],
                    o instanceof Top[], o instanceof Left[], o instanceof Top[][], o instanceof Cloneable[]);
        }
    }
}
