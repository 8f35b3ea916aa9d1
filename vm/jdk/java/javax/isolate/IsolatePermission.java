package javax.isolate;

import java.security.BasicPermission;

/**
 * What a security manager is asked for: {@code create} to make an isolate, {@code control} to start or end another, and
 * {@code context} for the lists of isolates and links.
 */
public final class IsolatePermission extends BasicPermission {
    private static final long serialVersionUID = 1L;

    /** Makes the permission of that name. */
    public IsolatePermission(String name) {
        super(name);
    }

    /** The actions are not used. */
    public IsolatePermission(String name, String actions) {
        super(name, actions);
    }

    @SuppressWarnings("removal") // JDK 17 still has security managers.
    static void check(String name) {
        SecurityManager manager = System.getSecurityManager();
        if (manager != null) {
            manager.checkPermission(new IsolatePermission(name));
        }
    }
}
