import java.io.IOException;

/** Handlers, finally blocks, suppression, unwinding through monitors and natives, and stack traces with lines. */
public class Exceptions {
    static final Object LOCK = new Object();

    static final class Resource implements AutoCloseable {
        final String name;

        Resource(String name) {
            this.name = name;
        }

        @Override
        public void close() {
            throw new IllegalStateException(name);
        }
    }

    static class Custom extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Custom(boolean traced) {
            super("custom", null, false, traced);
        }
    }

    Exceptions(int depth) throws IOException {
        descend(depth);
    }

    public static void main(String[] args) {
        for (int kind = 0; kind < 5; kind++) {
            Show.values("handlers", kind, handlers(kind));
        }
        Show.values("finally", overridden(), keepsValue(), localsInHandler(new int[3]));
        try (Resource outer = new Resource("outer"); Resource inner = new Resource("inner")) {
            throw new IOException(outer.name.concat(inner.name));
        } catch (IOException e) {
            e.printStackTrace(System.out);
        }
        try {
            new Exceptions(3);
        } catch (IOException e) {
            new RuntimeException("wrapped", e).printStackTrace(System.out);
            Show.values("monitors released", Thread.holdsLock(LOCK), Thread.holdsLock(Exceptions.class));
        }
        try {
            System.arraycopy(args, 0, args, 1, 1);
        } catch (IndexOutOfBoundsException e) {
            Show.values("from a native", e.getStackTrace()[0].isNativeMethod(), e.getStackTrace()[1]);
        }
        try {
            Integer.parseInt("reef");
        } catch (NumberFormatException e) {
            e.printStackTrace(System.out);
        }
        Show.values("constructors are left out", new Custom(true).getStackTrace(), new Custom(false).getStackTrace());
        Show.values("refilled", refill(new Custom(true)).getStackTrace(), Thread.currentThread().getStackTrace()[1]);
        Show.values("deep traces are cut", traceLength(10), traceLength(1500));
    }

    static String handlers(int kind) {
        StringBuilder path = new StringBuilder();
        try {
            try {
                switch (kind) {
                    case 0 -> path.append("quiet ");
                    case 1 -> throw new IOException();
                    case 2 -> throw new Custom(false);
                    case 3 -> throw new AssertionError();
                    default -> throw null;
                }
            } catch (IOException | Custom e) {
                path.append("inner ");
                throw e;
            } finally {
                path.append("finally ");
            }
        } catch (Exception e) {
            path.append(e.getClass().getName());
        } catch (Error e) {
            path.append("error");
        }
        return path.toString();
    }

    @SuppressWarnings("finally")
    static int overridden() {
        try {
            throw new Custom(false);
        } finally {
            return 2;
        }
    }

    static long keepsValue() {
        long value = 1;
        try {
            return value;
        } finally {
            value = 2;
        }
    }

    /** The handler sees each local as it was at the fault, and an interrupted assignment has no effect. */
    static long localsInHandler(int[] cells) {
        int index = 0;
        long sum = 5;
        int last = -1;
        try {
            while (true) {
                sum *= 3;
                last = cells[index++] + index;
            }
        } catch (ArrayIndexOutOfBoundsException e) {
            return sum * 100 + index * 10 + last;
        }
    }

    static synchronized void descend(int depth) throws IOException {
        synchronized (LOCK) {
            if (depth == 0) {
                throw new IOException("bottom");
            }
            descend(depth - 1);
        }
    }

    static Throwable refill(Throwable thrown) {
        return thrown.fillInStackTrace();
    }

    static int traceLength(int depth) {
        return depth == 0 ? new Throwable().getStackTrace().length : traceLength(depth - 1);
    }
}
