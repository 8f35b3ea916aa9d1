import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Compares an API jar's {@code javax.realtime} with a table of what existing class files link against, in both
 * directions. It initialises no class, so it runs on any JDK.
 *
 * <p>Usage: {@code java tests/api/Members.java API_JAR TABLE}. After a heading, each row has a type, a member or "-",
 * a descriptor or the supertypes, flags and exceptions, with tabs between. The exit status is 1 if anything differs.
 */
public class Members {
    static final String PACKAGE = "javax.realtime.";
    static final int FLAGS = Modifier.PROTECTED | Modifier.ABSTRACT | Modifier.STATIC | Modifier.FINAL;
    /** Any other number depends on the VM or the machine, so javac must not copy it into programs. */
    static final Set<String> MAY_BE_INLINED = Set.of("NO_MAX", "BIG_ENDIAN", "LITTLE_ENDIAN");

    record Row(String type, String member, String descriptor, String flags, String exceptions) {
        static Row parse(String line) {
            String[] cells = line.split("\t", -1);
            if (cells.length < 5) {
                throw new IllegalArgumentException("a row needs five cells, unlike: " + line);
            }
            return new Row(cells[0], cells[1], cells[2], cells[3], cells[4]);
        }

        boolean isType() {
            return member.equals("-");
        }

        String signature() {
            return member + " " + descriptor;
        }

        @Override
        public String toString() {
            return isType() ? type : type + "." + signature();
        }
    }

    final Path jar;
    final ClassLoader loader;
    final List<Row> rows;
    final Set<String> problems = new LinkedHashSet<>();

    Members(Path jar, Path table) throws IOException {
        this.jar = jar;
        loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, ClassLoader.getPlatformClassLoader());
        rows = Files.readAllLines(table).stream().skip(1).filter(line -> !line.isBlank()).map(Row::parse).toList();
    }

    public static void main(String[] args) throws IOException {
        if (args.length != 2) {
            System.err.println("usage: java Members.java API_JAR TABLE");
            System.exit(2);
        }
        Members members = new Members(Path.of(args[0]), Path.of(args[1]));
        members.publicTypes().forEach(members::checkNothingAdded);
        members.rows.forEach(members::check);
        members.problems.forEach(System.out::println);
        System.out.println(members.rows.size() + " rows, " + members.problems.size() + " problems");
        System.exit(members.problems.isEmpty() ? 0 : 1);
    }

    void check(Row row) {
        Class<?> type = load(PACKAGE + row.type);
        if (type == null || !isVisible(type.getModifiers())) {
            problems.add("missing: " + row);
        } else if (row.isType()) {
            String flags = Modifier.toString(type.getModifiers() & FLAGS) + " class";
            compare(row, "flags", row.flags, type.isInterface() ? "interface" : flags.strip());
            compare(row, "supertypes", words(row.descriptor), names(visibleSupertypes(type)));
        } else {
            membersOf(type).filter(member -> signature(member).equals(row.signature())).findFirst()
                    .ifPresentOrElse(member -> checkMember(row, member), () -> problems.add("missing: " + row));
        }
    }

    void checkMember(Row row, Member member) {
        compare(row, "flags", words(row.flags), words(Modifier.toString(member.getModifiers() & FLAGS)));
        if (member instanceof Executable code) {
            Stream<Class<?>> listed = words(row.exceptions).stream().map(name -> exception(row, name));
            compare(row, "checked exceptions", checked(listed), checked(Stream.of(code.getExceptionTypes())));
        } else if (member instanceof Field field && field.getType().isPrimitive()
                && !MAY_BE_INLINED.contains(field.getName()) && isCompileTimeConstant(field)) {
            problems.add("differs: " + row + " is a compile-time constant");
        }
    }

    void compare(Row row, String what, Object listed, Object found) {
        if (!listed.equals(found)) {
            problems.add("differs: " + row + " has the " + what + " " + found + ", not " + listed);
        }
    }

    /** An override adds nothing, whether of a listed member or of one of the JDK. */
    void checkNothingAdded(Class<?> type) {
        String name = nameInTable(type);
        if (rows.stream().noneMatch(row -> row.type.equals(name))) {
            problems.add("not in the table: " + name);
            return;
        }
        Set<String> known = new TreeSet<>();
        lineage(type).forEach(owner -> {
            Stream<String> signatures = owner.getClassLoader() == loader
                    ? rows.stream().filter(row -> row.type.equals(nameInTable(owner))).map(Row::signature)
                    : declared(owner).map(Members::signature);
            signatures.filter(signature -> owner == type || !signature.startsWith("<init>")).forEach(known::add);
        });
        // What a public supertype declares is reported there.
        membersOf(type)
                .filter(it -> it.getDeclaringClass() == type || !isVisible(it.getDeclaringClass().getModifiers()))
                .map(Members::signature).filter(signature -> !known.contains(signature)).sorted()
                .forEach(signature -> problems.add("not in the table: " + name + "." + signature));
    }

    List<Class<?>> publicTypes() throws IOException {
        try (JarFile file = new JarFile(jar.toFile())) {
            return file.stream().map(JarEntry::getName).map(name -> name.replace('/', '.'))
                    .filter(name -> name.startsWith(PACKAGE) && name.endsWith(".class")).sorted()
                    .<Class<?>>map(name -> load(name.substring(0, name.lastIndexOf('.'))))
                    .filter(type -> isVisible(type.getModifiers())).toList();
        }
    }

    /** Null if there is no such class. */
    Class<?> load(String name) {
        try {
            return Class.forName(name, false, loader);
        } catch (ClassNotFoundException e) {
            return null;
        }
    }

    Class<?> exception(Row row, String simpleName) {
        for (String prefix : List.of(PACKAGE, "java.lang.", "java.lang.reflect.")) {
            Class<?> type = load(prefix + simpleName);
            if (type != null) {
                return type;
            }
        }
        problems.add("missing: " + simpleName + ", which " + row + " throws");
        return RuntimeException.class;
    }

    /** Reflection does not show a field's ConstantValue attribute. */
    boolean isCompileTimeConstant(Field field) {
        StringWriter listing = new StringWriter();
        PrintWriter out = new PrintWriter(listing);
        String[] args = {"-constants", "-cp", jar.toString(), field.getDeclaringClass().getName()};
        if (ToolProvider.findFirst("javap").orElseThrow().run(out, out, args) != 0) {
            throw new IllegalStateException("javap failed: " + listing);
        }
        return listing.toString().contains(" " + field.getName() + " = ");
    }

    /** What a program can reach through the type, an override before what it overrides. */
    static Stream<Member> membersOf(Class<?> type) {
        return lineage(type).flatMap(Members::declared)
                .filter(member -> member.getDeclaringClass() == type || !(member instanceof Constructor));
    }

    static Stream<Member> declared(Class<?> type) {
        return Stream.<Member[]>of(type.getDeclaredFields(), type.getDeclaredConstructors(), type.getDeclaredMethods())
                .flatMap(Arrays::stream).filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic());
    }

    /** The type and all above it, classes before interfaces. */
    static Stream<Class<?>> lineage(Class<?> type) {
        List<Class<?>> classes = Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass).toList();
        Stream<Class<?>> interfaces = classes.stream().flatMap(each -> Stream.of(each.getInterfaces()));
        return Stream.concat(classes.stream(), interfaces.flatMap(Members::lineage));
    }

    /** The direct supertypes, with those of a hidden one in its place. An interface that has none is given Object. */
    static Stream<Class<?>> visibleSupertypes(Class<?> type) {
        List<Class<?>> direct = new ArrayList<>(List.of(type.getInterfaces()));
        if (!type.isInterface()) {
            direct.add(type.getSuperclass());
        } else if (direct.isEmpty() && isVisible(type.getModifiers())) {
            direct.add(Object.class);
        }
        return direct.stream().flatMap(it -> isVisible(it.getModifiers()) ? Stream.of(it) : visibleSupertypes(it));
    }

    static String signature(Member member) {
        if (member instanceof Field field) {
            return field.getName() + " " + field.getType().descriptorString();
        }
        Class<?> result = member instanceof Method method ? method.getReturnType() : void.class;
        String descriptor = MethodType.methodType(result, ((Executable) member).getParameterTypes()).descriptorString();
        return (member instanceof Method ? member.getName() : "<init>") + " " + descriptor;
    }

    static Set<String> checked(Stream<Class<?>> thrown) {
        return names(thrown.filter(it -> !RuntimeException.class.isAssignableFrom(it))
                .filter(it -> !Error.class.isAssignableFrom(it)));
    }

    static Set<String> names(Stream<Class<?>> types) {
        return types.map(Class::getName).collect(Collectors.toCollection(TreeSet::new));
    }

    static Set<String> words(String cell) {
        return Stream.of(cell.split("[ ,]")).filter(it -> !it.isEmpty()).collect(Collectors.toCollection(TreeSet::new));
    }

    static String nameInTable(Class<?> type) {
        return type.getName().substring(PACKAGE.length());
    }

    static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }
}
