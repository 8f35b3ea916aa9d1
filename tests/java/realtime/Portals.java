import javax.realtime.IllegalAssignmentError;
import javax.realtime.InaccessibleAreaException;

/** A scope's portal: who may set and read it, and how long it lasts. */
public class Portals extends Areas {
    public static void main(String[] args) {
        Check.realtime(Portals::rules);
        Check.realtime(Portals::meeting);
        Check.done();
    }

    static void rules() {
        Object onHeap = new Object();
        A.enter(() -> {
            Check.same("none at first", null, A.getPortal());
            Object portal = new Object();
            A.setPortal(portal);
            A.setPortal(null);
            Check.same("null does not clear it", portal, A.getPortal());
            Check.raises("a heap object", IllegalAssignmentError.class, () -> A.setPortal(onHeap));
            B.enter(() -> {
                Check.same("read from an inner scope", portal, A.getPortal());
                Check.raises("an inner object", IllegalAssignmentError.class, () -> A.setPortal(new Object()));
                Check.raises("an outer object", IllegalAssignmentError.class, () -> B.setPortal(portal));
                Object inner = new Object();
                B.setPortal(inner);
                Check.Action set = () -> B.setPortal(inner);
                A.executeInArea(() -> {
                    Check.raises("read from an outer scope", IllegalAssignmentError.class, B::getPortal);
                    Check.raises("set while hidden", InaccessibleAreaException.class, set);
                });
            });
            HEAP.enter(() -> Check.raises("read from the heap", IllegalAssignmentError.class, A::getPortal));
            System.gc();
            Check.same("refusals changed nothing", portal, A.getPortal());
        });
        A.enter(() -> Check.same("gone with the scope's objects", null, A.getPortal()));
    }

    static void meeting() {
        Gate set = new Gate();
        Gate taken = new Gate();
        Thread host = Check.thread(A, () -> {
            A.setPortal(new int[] {42});
            set.open();
            taken.pass();
        });
        host.start();
        set.pass();
        A.enter(() -> {
            taken.open();
            Check.join(host);
            Check.equal("left by a thread that has ended", 42, ((int[]) A.getPortal())[0]);
        });
    }
}
