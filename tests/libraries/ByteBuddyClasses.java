import static net.bytebuddy.matcher.ElementMatchers.named;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.ClassFileVersion;
import net.bytebuddy.asm.Advice;
import net.bytebuddy.description.modifier.Visibility;
import net.bytebuddy.dynamic.DynamicType;
import net.bytebuddy.dynamic.loading.ClassLoadingStrategy;
import net.bytebuddy.implementation.FixedValue;
import net.bytebuddy.implementation.MethodDelegation;
import net.bytebuddy.implementation.bind.annotation.AllArguments;
import net.bytebuddy.implementation.bind.annotation.Origin;
import net.bytebuddy.implementation.bind.annotation.RuntimeType;
import net.bytebuddy.implementation.bind.annotation.SuperCall;
import net.bytebuddy.utility.JavaConstant;

/** Byte Buddy makes and rewrites classes of several versions, and defines them by each route that it has. */
public class ByteBuddyClasses {
    private static final ClassLoader LOADER = ByteBuddyClasses.class.getClassLoader();

    public static class Halver implements IntUnaryOperator {
        @Override
        public int applyAsInt(int value) {
            if (value % 2 != 0) {
                throw new IllegalArgumentException("odd");
            }
            return value / 2;
        }
    }

    public static class Tracer {
        @RuntimeType
        public static Object trace(@Origin Method method, @AllArguments Object[] arguments,
                @SuperCall Callable<?> original) throws Exception {
            System.out.println(method + Arrays.toString(arguments));
            return original.call();
        }
    }

    static class Forgiver {
        @Advice.OnMethodExit(onThrowable = IllegalArgumentException.class)
        static void forgive(@Advice.Argument(0) int value, @Advice.Return(readOnly = false) int result,
                @Advice.Thrown(readOnly = false) Throwable thrown) {
            if (thrown != null) {
                thrown = null;
                result = 3 * value + 1;
            }
        }
    }

    private static Object make(DynamicType.Builder<?> builder, ClassLoadingStrategy<ClassLoader> strategy)
            throws ReflectiveOperationException {
        Class<?> made = builder.make().load(LOADER, strategy).getLoaded();
        System.out.println(made.getName() + " in " + made.getClassLoader().getClass().getSimpleName());
        return made.getConstructor().newInstance();
    }

    public static void main(String[] args) throws ReflectiveOperationException {
        List<ClassLoadingStrategy<ClassLoader>> strategies = List.of(ClassLoadingStrategy.Default.WRAPPER,
                ClassLoadingStrategy.UsingLookup.of(MethodHandles.lookup()),
                new ClassLoadingStrategy.ForUnsafeInjection());
        int count = 0;
        for (ClassFileVersion version : List.of(ClassFileVersion.JAVA_V5, ClassFileVersion.JAVA_V17)) {
            for (ClassLoadingStrategy<ClassLoader> strategy : strategies) {
                var traced = new ByteBuddy(version).subclass(Halver.class).name("Traced" + count++)
                        .method(named("applyAsInt")).intercept(MethodDelegation.to(Tracer.class));
                System.out.println(((Halver) make(traced, strategy)).applyAsInt(count * 10));
            }
        }

        var advised = new ByteBuddy().redefine(Halver.class).visit(Advice.to(Forgiver.class).on(named("applyAsInt")));
        IntUnaryOperator collatz = (IntUnaryOperator) make(advised, ClassLoadingStrategy.Default.CHILD_FIRST);
        System.out.println(collatz.andThen(collatz).applyAsInt(27) + " " + (collatz instanceof Halver));

        var constant = new ByteBuddy().subclass(Object.class).name("Constant").implement(Supplier.class)
                .defineProperty("depth", long.class)
                .method(named("get"))
                .intercept(FixedValue.value(JavaConstant.Dynamic.ofEnumeration(Visibility.PRIVATE)));
        Object bean = make(constant.withHashCodeEquals().withToString(), ClassLoadingStrategy.Default.WRAPPER);
        bean.getClass().getMethod("setDepth", long.class).invoke(bean, 1L << 40);
        System.out.println(bean + " " + ((Supplier<?>) bean).get());
    }
}
