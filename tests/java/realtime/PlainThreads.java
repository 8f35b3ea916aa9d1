import javax.realtime.IllegalAssignmentError;
import javax.realtime.MemoryArea;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;

/** What a thread without a scope stack, such as main, may and may not do. */
public class PlainThreads extends Areas {
    public static void main(String[] args) throws ReflectiveOperationException {
        Check.same("the current area", HEAP, RealtimeThread.getCurrentMemoryArea());
        IMMORTAL.executeInArea(() -> {
            Check.same("the current area", IMMORTAL, RealtimeThread.getCurrentMemoryArea());
            Check.in("new", IMMORTAL, new Object());
            HEAP.executeInArea(() -> Check.in("and back", HEAP, new Object()));
        });
        Check.in("newInstance", IMMORTAL, IMMORTAL.newInstance(Object.class));
        Check.in("newArray", IMMORTAL, IMMORTAL.newArray(int.class, 1));
        Check.in("made by a static initialiser", IMMORTAL, A);
        Check.in("the heap's own object", IMMORTAL, HEAP);
        for (MemoryArea area : new MemoryArea[] {HEAP, IMMORTAL, A}) {
            Check.raises("enter", IllegalThreadStateException.class, () -> area.enter(() -> { }));
        }
        Check.raises("executeInArea", IllegalThreadStateException.class, () -> A.executeInArea(() -> { }));
        Check.raises("newInstance", IllegalThreadStateException.class, () -> A.newInstance(Object.class));
        Check.raises("newArray", IllegalThreadStateException.class, () -> A.newArray(int.class, 1));
        Check.raises("getPortal", IllegalThreadStateException.class, A::getPortal);
        Check.raises("setPortal", IllegalThreadStateException.class, () -> A.setPortal(""));
        Check.raises("join", IllegalThreadStateException.class, A::join);
        Check.raises("joinAndEnter", IllegalThreadStateException.class, () -> A.joinAndEnter(() -> { }));
        Check.raises("a period", ClassCastException.class, RealtimeThread::waitForNextPeriod);
        Check.raises("current thread", ClassCastException.class, RealtimeThread::currentRealtimeThread);
        Check.raises("initial area", ClassCastException.class, RealtimeThread::getInitialMemoryAreaIndex);
        Check.raises("sleep", ClassCastException.class, () -> RealtimeThread.sleep(new RelativeTime()));
        Check.finish(Check.thread(A, () -> {
            Check.raises("a plain thread in a scope", IllegalAssignmentError.class, Thread::new);
            Check.raises("a group in a scope", IllegalAssignmentError.class, () -> new ThreadGroup("scoped"));
        }));
        Check.done();
    }
}
