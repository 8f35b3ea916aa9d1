package javax.realtime;

import java.lang.StackWalker.StackFrame;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import java.util.Iterator;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Finds constructors and checks access to them for {@code newInstance}. Reflection makes garbage, so it all happens
 * under {@link Vm#inLastingArea}, in {@link Query} objects that are themselves collected. So the caller's area pays for
 * nothing, and no-heap threads can ask too.
 */
final class Constructors {
    private Constructors() {
    }

    /** Makes an object in the neighbour's area. The class is of this package, with a constructor without arguments. */
    static Object beside(Object neighbour, Class<?> type) {
        try {
            return Vm.newInstance(Vm.areaOf(neighbour), withoutArguments(type), null);
        } catch (ReflectiveOperationException e) {
            throw asError(e);
        }
    }

    static Constructor<?> withoutArguments(Class<?> type) throws InstantiationException {
        Constructor<?> found = Query.ask(type, Query.SEARCH).found;
        if (found == null) {
            throw new InstantiationException(type.getName() + " has no constructor without arguments");
        }
        return found;
    }

    /** Applies the language's access rules to the class that called {@code newInstance}. */
    @SuppressWarnings("deprecation") // Only isAccessible tells whether setAccessible was called.
    static void checkAccess(Constructor<?> constructor) throws IllegalAccessException {
        if (constructor.isAccessible()) {
            return;
        }
        Class<?> type = constructor.getDeclaringClass();
        if (!Query.ask(type, constructor.getModifiers()).allowed) {
            throw new IllegalAccessException("the caller may not use this constructor of " + type.getName());
        }
    }

    /** This package's own constructors fail only with an error, such as a lack of memory. */
    private static Error asError(ReflectiveOperationException failure) {
        return failure.getCause() instanceof Error error ? error : new InternalError(failure);
    }

    /** One search or access check, with its arguments and its result. */
    static final class Query implements Runnable, Function<Stream<StackFrame>, Class<?>> {
        /** In place of the modifiers of a constructor to check: find the one without arguments. */
        static final int SEARCH = -1;

        private static final Runnable MAKE = () -> RealtimeThread.currentRealtimeThread().query = new Query();

        private Class<?> type;
        private int modifiers;
        private Constructor<?> found;
        private boolean allowed;

        static Query ask(Class<?> type, int modifiers) {
            Query query = make();
            query.type = type;
            query.modifiers = modifiers;
            Vm.inLastingArea(query);
            return query;
        }

        /** Allocates a query outside the caller's area. A real-time thread gets it back through a field of its own. */
        private static Query make() {
            if (Thread.currentThread() instanceof RealtimeThread current) {
                Vm.inLastingArea(MAKE);
                Query query = current.query;
                current.query = null;
                return query;
            }
            try {
                return (Query) Vm.newInstance(HeapMemory.instance(), OnHeap.NEW, null);
            } catch (ReflectiveOperationException e) {
                throw asError(e);
            }
        }

        @Override
        public void run() {
            if (modifiers == SEARCH) {
                search();
            } else {
                decideAccess();
            }
        }

        private void search() {
            for (Constructor<?> constructor : type.getDeclaredConstructors()) {
                if (constructor.getParameterCount() == 0) {
                    found = constructor;
                }
            }
        }

        private void decideAccess() {
            // To the VM, a protected member class is public.
            boolean isPublic = Modifier.isPublic(modifiers)
                    && (type.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0;
            if (isPublic && type.getModule().isExported(type.getPackageName())) {
                allowed = true;
                return;
            }

            // The answer depends on who is asking.
            Class<?> caller = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE).walk(this);
            if (isPublic) {
                allowed = type.getModule().isExported(type.getPackageName(), caller.getModule());
            } else if (Modifier.isPrivate(modifiers)) {
                allowed = caller.isNestmateOf(type);
            } else {
                allowed = samePackage(caller, type);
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

    /** Plain threads have no field to carry a query in, but may always use the heap. */
    private static final class OnHeap {
        static final Constructor<?> NEW = Query.class.getDeclaredConstructors()[0];
    }
}
