import java.util.AbstractList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import javax.realtime.IllegalAssignmentError;

/** The caches' special treatment does not reach the caller: its stores are refused, and its code runs in its area. */
public class Callers extends Areas {
    static final Map<String, String> MAP = new HashMap<>(Map.of("key", "value"));
    static final ThreadLocal<Object> LOCAL = new ThreadLocal<>();
    static final Exception KEPT = new Exception();
    static final StringBuffer BUFFER = new StringBuffer("kept");

    static Object escaped;

    public static void main(String[] args) {
        Check.realtime(() -> A.enter(Check.logic(Callers::inScope)));
        Check.done();
    }

    static void inScope() {
        refused("through a view", () -> MAP.entrySet().iterator().next().setValue(new String("scoped")));
        refused("a thread local's first value", () -> LOCAL.set(new Object()));
        LOCAL.set("literal");
        refused("a later one", () -> LOCAL.set(new Object()));
        refused("a suppressed exception", () -> KEPT.addSuppressed(new Exception()));
        refused("the default locale", () -> Locale.setDefault(new Locale("fr")));
        refused("from toString under printf", () -> System.out.printf("%s", new Object() {
            @Override
            public String toString() {
                escaped = new Object();
                return "escaped";
            }
        }));
        Collections.shuffle(new AbstractList<Object>() {
            @Override
            public Object get(int index) {
                throw new IndexOutOfBoundsException(index);
            }

            @Override
            public int size() {
                Check.in("a list's code under shuffle", A, new Object());
                return 0;
            }
        });
        Check.in("a formatted string", A, String.format(Locale.FRANCE, "%,d", 1000));
        Check.in("a buffer's string", A, BUFFER.toString());
        Check.in("a class's interfaces", A, String.class.getInterfaces());
    }

    static void refused(String what, Check.Action store) {
        Check.raises(what, IllegalAssignmentError.class, store);
    }
}
