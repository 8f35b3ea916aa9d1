import java.security.AccessControlContext;
import java.security.AccessController;
import java.security.Permission;
import java.security.Policy;
import java.security.PrivilegedAction;
import java.security.PrivilegedExceptionAction;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.security.auth.Subject;
import javax.security.auth.x500.X500Principal;

/** The security manager: stack inspection, privileged actions, inherited contexts and subjects. */
@SuppressWarnings("removal")
public class Permissions {
    /** Loaded by a loader of its own, which the policy grants nothing. */
    static class Guest implements Function<Supplier<Object>, Object> {
        @Override
        public Object apply(Supplier<Object> action) {
            return action != null ? action.get()
                    : AccessController.doPrivileged((PrivilegedAction<String>) () -> System.getProperty("user.home"));
        }
    }

    static class Manager extends SecurityManager {
        @Override
        public void checkExit(int status) {
            throw new SecurityException(status + " " + List.of(getClassContext()).subList(0, 4));
        }
    }

    @SuppressWarnings("unchecked")
    public static void main(String[] args) throws Exception {
        var guest = (Function<Supplier<Object>, Object>) new OwnLoader(name -> name.endsWith("Guest"))
                .make("Permissions$Guest");
        Policy.setPolicy(new Policy() {
            @Override
            public boolean implies(ProtectionDomain domain, Permission permission) {
                return !(domain.getClassLoader() instanceof OwnLoader);
            }
        });
        System.setSecurityManager(new Manager());
        PrivilegedAction<Object> read = () -> System.getProperty("user.home") != null;
        Show.outcome("trusted", read::run);
        Show.outcome("under a guest", () -> guest.apply(read::run));
        Show.outcome("privileged", () -> guest.apply(() -> AccessController.doPrivileged(read)));
        Show.outcome("a guest's own privilege", () -> guest.apply(null));
        Show.outcome("limited", () -> guest.apply(() -> AccessController.doPrivileged(read, null,
                new RuntimePermission("other"))));
        var context = (AccessControlContext) guest.apply(AccessController::getContext);
        Show.outcome("a saved context", () -> AccessController.doPrivileged(read, context));
        FutureTask<Object> task = new FutureTask<>(read::run);
        ((Thread) guest.apply(() -> new Thread(task))).start();
        Show.outcome("an inherited context", task::get);
        Show.outcome("linking under a guest", () -> guest.apply(() -> String.format("%s %.1f", List.of(1).stream()
                .map(x -> x + "!").toList(), 1.5) + java.time.ZoneId.of("Asia/Tokyo")));
        Show.outcome("checked", () -> AccessController.doPrivileged((PrivilegedExceptionAction<?>) () -> {
            throw new Exception();
        }));
        Subject subject = new Subject(true, Set.of(new X500Principal("CN=a")), Set.of(), Set.of());
        Show.values("subject", Subject.doAs(subject,
                (PrivilegedAction<Boolean>) () -> Subject.getSubject(AccessController.getContext()) == subject));
        Show.message("exit", () -> System.exit(3));
    }
}
