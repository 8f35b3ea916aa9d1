package javax.realtime;

import java.lang.StackWalker.StackFrame;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import java.util.Iterator;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Finds constructors and checks access to them for {@code newInstance}. Reflection makes garbage, so it all happens on
 * the heap, in query objects that are themselves made there: the caller's scope pays for nothing.
 */
final class Constructors {
    private Constructors() {
    }

    /** The constructor of no arguments of a class that is known to have one. */
    static Constructor<?> of(Class<?> type) {
        try {
            return type.getDeclaredConstructor();
        } catch (NoSuchMethodException e) {
            throw new InternalError(e);
        }
    }

    /** Calls a constructor of this package that takes no arguments and throws no exception. */
    static Object call(Constructor<?> constructor, MemoryArea area) {
        try {
            return Vm.newInstance(area, constructor, null);
        } catch (ReflectiveOperationException e) {
            throw e.getCause() instanceof Error error ? error : new InternalError(e);
        }
    }

    static Constructor<?> withoutArguments(Class<?> type) throws InstantiationException {
        Search search = (Search) call(Search.NEW, HeapMemory.instance());
        search.type = type;
        Vm.executeIn(HeapMemory.instance(), search);
        if (search.found == null) {
            throw new InstantiationException(type.getName() + " has no constructor without arguments");
        }
        return search.found;
    }

    /** Applies the language's access rules to the class that called {@code newInstance}. */
    @SuppressWarnings("deprecation") // Only isAccessible tells whether setAccessible was called.
    static void checkAccess(Constructor<?> constructor) throws IllegalAccessException {
        if (constructor.isAccessible()) {
            return;
        }
        AccessCheck check = (AccessCheck) call(AccessCheck.NEW, HeapMemory.instance());
        check.type = constructor.getDeclaringClass();
        check.modifiers = constructor.getModifiers();
        Vm.executeIn(HeapMemory.instance(), check);
        if (!check.allowed) {
            throw new IllegalAccessException("the caller may not use this constructor of " + check.type.getName());
        }
    }

    private static final class Search implements Runnable {
        static final Constructor<?> NEW = of(Search.class);

        Class<?> type;
        Constructor<?> found;

        @Override
        public void run() {
            for (Constructor<?> constructor : type.getDeclaredConstructors()) {
                if (constructor.getParameterCount() == 0) {
                    found = constructor;
                }
            }
        }
    }

    private static final class AccessCheck implements Runnable, Function<Stream<StackFrame>, Class<?>> {
        static final Constructor<?> NEW = of(AccessCheck.class);

        Class<?> type;
        int modifiers;
        boolean allowed;

        @Override
        public void run() {
            // To the VM, a protected member class is public.
            boolean open = Modifier.isPublic(modifiers)
                    && (type.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0;
            if (open && type.getModule().isExported(type.getPackageName())) {
                allowed = true;
                return;
            }
            Class<?> caller = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE).walk(this);
            if (open) {
                allowed = type.getModule().isExported(type.getPackageName(), caller.getModule());
            } else {
                allowed = Modifier.isPrivate(modifiers) ? caller.isNestmateOf(type) : samePackage(caller, type);
            }
        }

        /** The innermost class on the stack that is not of this package. */
        @Override
        public Class<?> apply(Stream<StackFrame> stack) {
            for (Iterator<StackFrame> frames = stack.iterator(); frames.hasNext();) {
                Class<?> candidate = frames.next().getDeclaringClass();
                if (!samePackage(candidate, Constructors.class)) {
                    return candidate;
                }
            }
            throw new InternalError("newInstance has no caller");
        }

        private static boolean samePackage(Class<?> a, Class<?> b) {
            return a.getClassLoader() == b.getClassLoader() && a.getPackageName().equals(b.getPackageName());
        }
    }
}
