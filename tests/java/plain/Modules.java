import java.lang.module.Configuration;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReader;
import java.lang.module.ModuleReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.spi.FileSystemProvider;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.function.Supplier;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;

/** The boot layer, a layer of the program's own whose reads and exports change, and services. */
public class Modules {
    static final int RETURN = 0xb1, INVOKESTATIC = 0xb8, ACONST_NULL = 0x01, ATHROW = 0xbf;

    public static class Greeter implements Supplier<String> {
        @Override
        public String get() {
            return "hello";
        }
    }

    record Finder(Set<ModuleReference> findAll) implements ModuleFinder {
        @Override
        public Optional<ModuleReference> find(String name) {
            return findAll.stream().filter(module -> module.descriptor().name().equals(name)).findAny();
        }
    }

    public static void main(String[] args) throws Exception {
        Module base = Object.class.getModule();
        Show.values("boot", ModuleLayer.boot().modules().stream().map(Module::getName).sorted().toList());
        Show.values("base", base.isExported("java.lang"), base.isOpen("java.lang"), base.isExported("sun.nio.ch"),
                int[].class.getModule(), Modules.class.getModule().canRead(base), String.class.getPackage(),
                Class.forName(base, "java.util.BitSet"), Class.forName(base, "java.sql.Date"));
        Show.thrown("closed", () -> String.class.getDeclaredField("value").setAccessible(true));
        layer();
        refusedNames();
        services();
    }

    static void layer() throws Exception {
        Finder finder = new Finder(Set.of(module("user"), module("library")));
        Configuration graph = ModuleLayer.boot().configuration()
                .resolve(finder, ModuleFinder.of(), Set.of("user", "library"));
        OwnLoader loader = new OwnLoader();
        var controller = ModuleLayer.defineModules(graph, List.of(ModuleLayer.boot()), name -> loader);
        Class<?> library = loader.define(new ClassBytes("library/Api", "java/lang/Object").method("run", "()V", RETURN)
                .method("fail", "()V", ACONST_NULL, ATHROW).toBytes());
        Module user = controller.layer().findModule("user").get();
        Class<?> early = caller(loader, "Early", "run");
        controller.addExports(user, "user", Modules.class.getModule());
        Show.values("layer", library.getModule(), library.arrayType().getModule(), early.getModule() == user);
        Show.thrown("unread", () -> early.getMethod("run").invoke(null));
        controller.addReads(user, library.getModule());
        Show.thrown("unexported", () -> caller(loader, "Reading", "run").getMethod("run").invoke(null));
        Show.thrown("as superclass", () -> loader.define(new ClassBytes("user/Sub", "library/Api").toBytes()));
        controller.addExports(library.getModule(), "library", user);
        Show.thrown("exported", () -> caller(loader, "Late", "run").getMethod("run").invoke(null));
        Show.thrown("failed for good", () -> early.getMethod("run").invoke(null));
        try {
            caller(loader, "Failing", "fail").getMethod("run").invoke(null);
        } catch (ReflectiveOperationException e) {
            Show.values("trace", e.getCause().getStackTrace()[0], e.getCause().getStackTrace()[1]);
        }
        Show.thrown("defined twice", () -> ModuleLayer.boot().defineModules(graph, name -> loader));
        OwnLoader used = new OwnLoader();
        used.define(new ClassBytes("user/First", "java/lang/Object").toBytes());
        Show.thrown("a package in use", () -> ModuleLayer.boot().defineModules(graph, name -> used));
    }

    static void refusedNames() {
        OwnLoader loader = new OwnLoader();
        Show.thrown("a module", () -> define(loader, "twin", "one"));
        Show.thrown("its name again", () -> define(loader, "twin", "other"));
        Show.thrown("another java.base", () -> define(loader, "java.base", "base"));
        for (String name : List.of("java", "java.own", "javaown")) {
            Show.thrown("package " + name, () -> define(new OwnLoader(), "own", name));
        }
    }

    static void define(ClassLoader loader, String name, String onlyPackage) {
        Finder finder = new Finder(Set.of(module(name, onlyPackage)));
        Configuration graph = ModuleLayer.boot().configuration().resolve(finder, ModuleFinder.of(), Set.of(name));
        ModuleLayer.boot().defineModules(graph, module -> loader);
    }

    static Class<?> caller(OwnLoader loader, String name, String callee) {
        ClassBytes bytes = new ClassBytes("user/" + name, "java/lang/Object");
        int method = bytes.member(10, "library/Api", callee, "()V");
        return loader.define(bytes.method("run", "()V", INVOKESTATIC, 0, method, RETURN).toBytes());
    }

    static ModuleReference module(String name) {
        return module(name, name);
    }

    static ModuleReference module(String name, String onlyPackage) {
        var descriptor = ModuleDescriptor.newModule(name).version("1.2").packages(Set.of(onlyPackage)).build();
        return new ModuleReference(descriptor, null) {
            @Override
            public ModuleReader open() {
                throw new UnsupportedOperationException();
            }
        };
    }

    static void services() throws Exception {
        Show.values("built in", ServiceLoader.load(FileSystemProvider.class).stream().map(it -> it.get().getScheme())
                .sorted().collect(Collectors.joining(" ")), ToolProvider.findFirst("jar").isPresent());
        try (Scratch scratch = new Scratch();
                URLClassLoader loader = new URLClassLoader(new URL[] {scratch.root.toUri().toURL()})) {
            Files.writeString(Files.createDirectories(scratch.path("META-INF/services"))
                    .resolve(Supplier.class.getName()), "Modules$Greeter # first\nMissing\n");
            var providers = ServiceLoader.load(Supplier.class, loader).iterator();
            Show.values("listed", providers.next().get());
            Show.message("missing", providers::next);
        }
    }
}
