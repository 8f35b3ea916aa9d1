import java.lang.StackWalker.Option;
import java.lang.StackWalker.StackFrame;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What walkers and traces show of lambdas, reflection, handles, proxies, initialisers, loaders and other threads. */
public class StackWalks {
    static final StackWalker WALKER = StackWalker.getInstance(Option.RETAIN_CLASS_REFERENCE);

    static class Initialised {
        static final Object SEEN = look();
    }

    static class Constructed {
        Constructed() {
            look();
        }
    }

    static class Foreign implements Runnable {
        @Override
        public void run() {
            look();
        }
    }

    public static Object look() {
        Show.values("  trace", (Object[]) new Throwable().getStackTrace());
        Show.values("  walk", WALKER.walk(frames -> frames.map(StackWalks::describe).toList()),
                WALKER.getCallerClass());
        Show.values("  with reflection", (Object) StackWalker.getInstance(Option.SHOW_REFLECT_FRAMES)
                .walk(frames -> frames.map(StackFrame::getMethodName).toList()));
        return null;
    }

    static String describe(StackFrame frame) {
        return frame + frame.getDescriptor() + "@" + frame.getByteCodeIndex() + " " + frame.isNativeMethod();
    }

    public static void main(String[] args) throws Throwable {
        Method method = StackWalks.class.getMethod("look");
        MethodHandle handle = MethodHandles.lookup().unreflect(method);
        from("lambda", () -> Optional.empty().orElseGet(StackWalks::look));
        from("reflection", () -> method.invoke(null));
        from("constructor", () -> Constructed.class.getDeclaredConstructor().newInstance());
        from("handle", () -> MethodHandles.dropArguments(handle, 0, int.class).invoke(1));
        from("handle, by list", () -> handle.invokeWithArguments(List.of()));
        from("initialiser", () -> Initialised.SEEN);
        from("proxy", () -> ((Callable<?>) Proxy.newProxyInstance(StackWalks.class.getClassLoader(),
                new Class<?>[] {Callable.class}, (proxy, called, arguments) -> look())).call());
        from("concatenation", () -> "" + new Object() {
            @Override
            public String toString() {
                return (String) look();
            }
        });
        ((Runnable) new OwnLoader(name -> name.endsWith("Foreign")).make("StackWalks$Foreign")).run();
        Thread thread = new Thread(StackWalks::look);
        thread.start();
        thread.join();

        Show.values("deep", deep(3000, () -> List.of(WALKER.walk(Stream::count), new Error().getStackTrace().length,
                WALKER.walk(outer -> outer.skip(70).limit(2)
                        .map(frame -> WALKER.walk(Stream::count) > 3000).toList()))));
        Show.values("own thread", (Object[]) Thread.currentThread().getStackTrace());
        Show.values("type", WALKER.walk(Stream::findFirst).get().getMethodType());
        Supplier<Boolean> hidden = () -> StackWalker.getInstance(Set.of(Option.SHOW_HIDDEN_FRAMES,
                Option.RETAIN_CLASS_REFERENCE)).walk(frames -> frames.toList().get(1).getDeclaringClass().isHidden());
        Show.values("hidden", hidden.get());
        Show.message("no caller", WALKER::getCallerClass);
        Show.message("no classes", () -> StackWalker.getInstance().getCallerClass());
        Show.message("escaped", () -> WALKER.walk(frames -> frames).count());
        nullPointers();
    }

    /** No message explains code that the trace does not show. */
    static void nullPointers() throws ReflectiveOperationException {
        Function<String, Integer> length = String::length;
        Function<Integer, Integer> negate = Math::negateExact;
        MethodHandle handle = MethodHandles.lookup()
                .findVirtual(String.class, "length", MethodType.methodType(int.class));
        Show.message("a reference's receiver", () -> length.apply(null));
        Show.message("a reference's unboxing", () -> negate.apply(null));
        Show.message("a handle's receiver", () -> handle.invoke((String) null));
        Show.message("a reflected receiver", () -> String.class.getMethod("length").invoke(null));
    }

    static void from(String label, Show.Result action) throws Throwable {
        System.out.println(label);
        action.get();
    }

    static Object deep(int depth, Supplier<Object> bottom) {
        return depth == 0 ? bottom.get() : deep(depth - 1, bottom);
    }
}
