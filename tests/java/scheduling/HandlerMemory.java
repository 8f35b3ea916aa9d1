import javax.realtime.AperiodicParameters;
import javax.realtime.AsyncEvent;
import javax.realtime.AsyncEventHandler;
import javax.realtime.IllegalAssignmentError;
import javax.realtime.LTMemory;
import javax.realtime.MemoryAccessError;
import javax.realtime.MemoryArea;
import javax.realtime.NoHeapRealtimeThread;
import javax.realtime.OneShotTimer;
import javax.realtime.PeriodicParameters;
import javax.realtime.PeriodicTimer;
import javax.realtime.PriorityParameters;
import javax.realtime.ProcessingGroupParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;
import javax.realtime.ReleaseParameters;
import javax.realtime.ScopedMemory;
import javax.realtime.SporadicParameters;
import javax.realtime.Timer;

/** Where handlers, events and timers may lie, which scopes they keep in use, and that they allocate nothing. */
public class HandlerMemory extends Timeline {
    static final AsyncEvent LASTING = new AsyncEvent();
    static final PriorityParameters SHARED = new PriorityParameters(20);
    static int finalized;

    static class Finalizable {
        @Override
        @SuppressWarnings("deprecation")
        protected void finalize() {
            finalized++;
        }
    }

    public static void main(String[] args) {
        initialAreas();
        holding();
        places();
        noHeap();
        steadyState();
        Check.done();
    }

    static AsyncEventHandler in(MemoryArea area, Check.Action action) {
        return new AsyncEventHandler(new PriorityParameters(20), null, null, area, null, Check.logic(action));
    }

    static void inUse(String what, ScopedMemory scope, boolean expected) {
        Check.that(what, scope.getReferenceCount() > 0 == expected);
    }

    static void initialAreas() {
        scene("a handler starts every release in its initial area", "h0 h100", () -> {
            AsyncEvent event = eventOf(in(A, () -> {
                mark('h');
                stackIs("its stack", HEAP, A);
                Check.same("a handler has no group", null, Thread.currentThread().getThreadGroup());
                Check.equal("and counts itself alone", 1, Thread.activeCount());
            }));
            fireAt(event, 0, 100);
            event.setHandler(null);
        });
        Check.realtime(() -> A.enter(() -> B.enter(Check.logic(() -> {
            AsyncEventHandler handler = in(null, () -> stackIs("by default, the area of construction", HEAP, A, B));
            Check.same("getMemoryArea", B, handler.getMemoryArea());
            fireAt(eventOf(handler), 0);
            until(1000);
        }))));
    }

    static void holding() {
        scene("an initial scope is in use while its handler can be fired", "", () -> {
            AsyncEventHandler handler = in(C, Finalizable::new);
            inUse("not before it is attached", C, false);
            AsyncEvent event = eventOf(handler);
            fireAt(event, 0);
            until(100);
            event.setHandler(handler);
            until(200);
            Check.that("its contents stay", C.getReferenceCount() > 0 && C.memoryConsumed() > 0 && finalized == 0);
            event.removeHandler(handler);
            until(300);
            Check.that("until it is detached", C.getReferenceCount() == 0 && C.memoryConsumed() == 0 && finalized == 1);
            B.enter(() -> eventOf(handler));
            until(400);
            inUse("an event lets go when its own scope is emptied", C, false);
        });
        scene("a released handler keeps the scope that it lies in", "", () -> {
            B.enter(() -> eventOf(in(null, () -> Thread.sleep(1000))).fire());
            inUse("while it has work", B, true);
            until(2000);
            inUse("and no longer", B, false);
        });
        scene("a timer in a scope holds it until destroy", "", () -> {
            B.enter(() -> new OneShotTimer(null, null));
            inUse("not if it was never started", B, false);
            B.enter(() -> {
                Timer timer = new OneShotTimer(ms(100), in(null, Object::new));
                B.setPortal(timer);
                timer.start();
            });
            until(1000);
            inUse("even after it has fired", B, true);
            B.enter(() -> ((Timer) B.getPortal()).destroy());
            inUse("destroyed", B, false);
        });
        scene("an event in a scope holds it while it is bound", "", () -> {
            B.enter(() -> {
                AsyncEvent event = new AsyncEvent();
                B.setPortal(event);
                event.bindTo("SIGUSR1");
            });
            inUse("bound", B, true);
            B.enter(() -> ((AsyncEvent) B.getPortal()).unbindTo("SIGUSR1"));
            inUse("unbound", B, false);
        });
    }

    static void places() {
        ReleaseParameters release = new AperiodicParameters();
        ProcessingGroupParameters group = new ProcessingGroupParameters(null, ms(10), ms(1), null, null, null);
        Check.finish(at(27, null, () -> B.enter(() -> {
            Check.raises("outer parameters cannot refer to a scoped handler", IllegalAssignmentError.class,
                    () -> new AsyncEventHandler(null, release, null, null, null, null));
            Check.raises("nor can a group", IllegalAssignmentError.class,
                    () -> new AsyncEventHandler(null, null, null, null, group, null));
            AsyncEventHandler handler = new AsyncEventHandler();
            Check.raises("nor an event", IllegalAssignmentError.class, () -> LASTING.addHandler(handler));
            Check.in("a handler's default priority is made beside it", B, handler.getSchedulingParameters());
            Check.equal("from its creator's", 27, priorityOf(handler));
        })));
        Check.equal("a plain creator gives the norm", 20, priorityOf(new AsyncEventHandler()));
    }

    static int priorityOf(AsyncEventHandler handler) {
        return ((PriorityParameters) handler.getSchedulingParameters()).getPriority();
    }

    static void noHeap() {
        Check.raises("a no-heap handler on the heap", IllegalArgumentException.class,
                () -> new AsyncEventHandler(true));
        Runnable logic = new Thread();
        ReleaseParameters release = new AperiodicParameters();
        MemoryArea area = new LTMemory(SIZE);
        for (Check.Action make : new Check.Action[] {() -> new AsyncEventHandler(true, logic),
            () -> new AsyncEventHandler(null, release, null, null, null, true),
            () -> new AsyncEventHandler(null, null, null, area, null, true),
            () -> new AsyncEventHandler(null, null, null, HEAP, null, true)}) {
            IMMORTAL.executeInArea(() -> Check.raises("or with a part there", IllegalArgumentException.class, make));
        }

        LASTING.addHandler(new AsyncEventHandler(SHARED, null, null, null, null, () -> mark('h')));
        LASTING.addHandler(Check.immortal(() -> new AsyncEventHandler(true, () -> {
            Check.raises("a no-heap handler is checked", MemoryAccessError.class, () -> HEAP.newArray(int.class, 1));
        })));
        scene("a no-heap thread fires an event with a heap handler", "h0", () -> start(Check.noHeap(B, () -> {
            SHARED.setPriority(21);
            LASTING.fire();
            LASTING.setHandler(null);
        })));
        scene("a no-heap thread has a miss handler on the heap", "m100", () -> {
            ReleaseParameters watched = Check.immortal(() -> new AperiodicParameters(null, ms(100), null, null));
            watched.setDeadlineMissHandler(marking('m'));
            RealtimeThread thread = Check.noHeap(B, () -> Thread.sleep(200));
            thread.setReleaseParameters(watched);
            start(thread);
        });
    }

    static long consumed() {
        return B.memoryConsumed() + IMMORTAL.memoryConsumed() + HEAP.memoryConsumed();
    }

    /** Everything at once, made and run by a no-heap thread in a scope. */
    static void steadyState() {
        Check.finish(Check.noHeap(B, () -> {
            int[] releases = {0};
            Runnable count = () -> releases[0]++;
            AsyncEventHandler alarm = new AsyncEventHandler(true, count);
            AsyncEventHandler handler = new AsyncEventHandler(null,
                    new SporadicParameters(ms(2), ms(1), new RelativeTime(0, 1), alarm, alarm), null, null,
                    new ProcessingGroupParameters(null, ms(10), ms(5), null, alarm, alarm), true, count);
            AsyncEvent event = eventOf(handler);
            Timer timer = new PeriodicTimer(null, ms(10), handler);
            RealtimeThread periodic = new NoHeapRealtimeThread(null,
                    new PeriodicParameters(null, ms(10), ms(5), null, alarm, alarm), null, B, null, () -> {
                        for (int period = 0; period < 100; period++) {
                            event.fire();
                            event.setHandler(handler);
                            RealtimeThread.waitForNextPeriod();
                        }
                    });
            timer.start();
            periodic.start();
            Thread.sleep(100);
            long before = consumed();
            Thread.sleep(800);
            long after = consumed();
            // The collector's thread may free something meanwhile.
            Check.that("releases allocate nothing", after <= before);
            Check.that("and there were many", releases[0] > 300);
            timer.destroy();
        }));
        Check.realtime(B::join);
    }
}
