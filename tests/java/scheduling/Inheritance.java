import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;

/**
 * A monitor's owner inherits the priority of those that want it. Each case starts threads from the lowest up; a thread
 * runs as soon as it is the highest that is ready, so the order of their letters depends on no timing.
 */
public class Inheritance extends Areas {
    static final Object FIRST = new Object();
    static final Object SECOND = new Object();
    static final StringBuilder ORDER = new StringBuilder();

    public static void main(String[] args) {
        order("the owner runs before a thread of middle priority", "LHMl", at(11, Inheritance::direct));
        order("a plain owner inherits too", "LHMl", new Thread(Check.logic(Inheritance::direct)));
        order("inheritance is transitive", "LBHMbl", at(11, Inheritance::transitive));
        order("a blocked thread's new priority is inherited", "LHMl", at(11, Inheritance::raised));
        order("and so is a lowered one", "MLHl", at(11, Inheritance::lowered));
        Check.done();
    }

    static RealtimeThread at(int priority, Check.Action action) {
        return new RealtimeThread(new PriorityParameters(priority), null, null, null, null, Check.logic(action));
    }

    static void order(String what, String expected, Thread low) {
        ORDER.setLength(0);
        Check.finish(low);
        Check.that(what + ", but the order was " + ORDER, ORDER.toString().equals(expected));
    }

    static RealtimeThread wanting(Object monitor, int priority) {
        RealtimeThread thread = at(priority, () -> {
            synchronized (monitor) {
                ORDER.append('H');
            }
        });
        thread.start();
        return thread;
    }

    static void middle() {
        at(20, () -> ORDER.append('M')).start();
    }

    static void direct() {
        synchronized (FIRST) {
            wanting(FIRST, 30);
            middle();
            ORDER.append('L');
        }
        ORDER.append('l');
    }

    static void transitive() {
        synchronized (FIRST) {
            at(12, () -> {
                synchronized (SECOND) {
                    synchronized (FIRST) {
                        ORDER.append('B');
                    }
                }
                ORDER.append('b');
            }).start();
            wanting(SECOND, 30);
            middle();
            ORDER.append('L');
        }
        ORDER.append('l');
    }

    static void raised() {
        synchronized (FIRST) {
            wanting(FIRST, 12).setPriority(30);
            middle();
            ORDER.append('L');
        }
        ORDER.append('l');
    }

    static void lowered() {
        synchronized (FIRST) {
            RealtimeThread high = wanting(FIRST, 30);
            middle();
            high.setPriority(12);
            ORDER.append('L');
        }
        ORDER.append('l');
    }
}
