import java.util.concurrent.ArrayBlockingQueue;
import javax.realtime.AsynchronouslyInterruptedException;
import javax.realtime.Clock;
import javax.realtime.Interruptible;
import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;
import javax.realtime.Timed;
import javax.realtime.WaitFreeWriteQueue;

/** Asynchronous transfer of control. Each case writes letters as it goes, and {@code !} is its interrupt action. */
public class Interrupts extends Areas {
    static final StringBuilder ORDER = new StringBuilder();
    static final Object LOCK = new Object();
    static final AsynchronouslyInterruptedException INNER = new AsynchronouslyInterruptedException();
    static final AsynchronouslyInterruptedException OUTER = new AsynchronouslyInterruptedException();
    static final long MILLI = 1_000_000;
    static AsynchronouslyInterruptedException delivered;

    interface Body {
        void run() throws AsynchronouslyInterruptedException;
    }

    static final class Special extends AsynchronouslyInterruptedException {
        private static final long serialVersionUID = 1L;
    }

    public static void main(String[] args) {
        Check.realtime(() -> {
            whatIsInterruptible();
            delivery();
            pending();
            disabling();
            action();
            precedence();
            waking();
            timed();
        });
        Check.finish(Check.noHeap(A, () -> {
            Timed timed = new Timed(new RelativeTime(1, 0));
            Check.that("a no-heap thread is timed in its scope", timed.doInterruptible(logic(Interrupts::spin)));
        }));
        Check.equal("and the scope is left afterwards", 0, A.getReferenceCount());
        Check.raises("a plain thread", IllegalThreadStateException.class, () -> INNER.doInterruptible(logic(null)));
        Check.done();
    }

    static Interruptible logic(Body body) {
        return new Interruptible() {
            @Override
            public void run(AsynchronouslyInterruptedException e) throws AsynchronouslyInterruptedException {
                body.run();
            }

            @Override
            public void interruptAction(AsynchronouslyInterruptedException e) {
                if (!(Thread.currentThread() instanceof javax.realtime.NoHeapRealtimeThread)) {
                    delivered = e;
                    say('!');
                }
            }
        };
    }

    static void order(String what, String expected, AsynchronouslyInterruptedException exception, Body body) {
        ORDER.setLength(0);
        exception.doInterruptible(logic(body));
        Check.that(what + ", but the order was " + ORDER, ORDER.toString().equals(expected));
        Check.that("its own doInterruptible ends it", !exception.clear() && !Thread.interrupted());
    }

    static void order(String what, String expected, Body body) {
        order(what, expected, INNER, body);
    }

    static void say(char letter) {
        ORDER.append(letter);
    }

    static void sayInterruptibly(char letter) throws AsynchronouslyInterruptedException {
        ORDER.append(letter);
    }

    static void spin() throws AsynchronouslyInterruptedException {
        while (true) {
            continue;
        }
    }

    /** Runs the action in a thread of a higher priority, after a millisecond. */
    static void soon(Runnable action) {
        new RealtimeThread(new PriorityParameters(30), null, null, null, null, Check.logic(() -> {
            Thread.sleep(1);
            action.run();
        })).start();
    }

    /** Runs the action as code that defers interrupts. */
    static void deferred(Runnable action) {
        action.run();
    }

    static void declaresASubclass() throws Special {
        INNER.fire();
        say('a');
    }

    static synchronized void synchronizedMethod() throws AsynchronouslyInterruptedException {
        INNER.fire();
        say('a');
    }

    static final class Initialised {
        static {
            INNER.fire();
            say('a');
        }
    }

    static void whatIsInterruptible() {
        order("a callee without the clause defers it", "a!", () -> {
            deferred(() -> {
                INNER.fire();
                say('a');
            });
            say('b');
        });
        order("a subclass in the clause does not count", "a!", Interrupts::declaresASubclass);
        order("a synchronized method defers it", "a!", Interrupts::synchronizedMethod);
        order("a static initialiser defers it", "a!", () -> {
            new Initialised();
            say('b');
        });
        order("a synchronized block defers it until its exit", "ab!", () -> {
            synchronized (LOCK) {
                synchronized (ORDER) {
                    INNER.fire();
                    say('a');
                }
                say('b');
            }
            say('c');
        });
    }

    static void delivery() {
        order("it comes on a call into interruptible code", "ac!", () -> deferred(() -> {
            INNER.fire();
            say('a');
            try {
                sayInterruptibly('b');
            } catch (AsynchronouslyInterruptedException e) {
                say('c');
            }
        }));
        order("it skips catch and finally in interruptible code", "!", () -> {
            try {
                INNER.fire();
            } catch (Throwable e) {
                say('c');
            } finally {
                say('f');
            }
        });
        order("but not inside synchronized", "f!", () -> {
            try {
                synchronized (LOCK) {
                    try {
                        INNER.fire();
                        sayInterruptibly('a');
                    } finally {
                        say('f');
                    }
                }
            } finally {
                say('g');
            }
        });
        Check.that("monitors are released", !Thread.holdsLock(LOCK));
        long start = System.nanoTime();
        soon(INNER::fire);
        order("it comes in a loop without calls", "!", Interrupts::spin);
        Check.that("and at once", System.nanoTime() - start < 2 * MILLI);
        order("it leaves a scope", "!", () -> A.enter(() -> {
            INNER.fire();
            AsynchronouslyInterruptedException.propagate();
            say('a');
        }));
        Check.equal("which is emptied", 0, A.memoryConsumed());
    }

    static void fireAndCatch() {
        INNER.fire();
        try {
            sayInterruptibly('x');
        } catch (AsynchronouslyInterruptedException e) {
            say('c');
        }
    }

    static void pending() {
        order("catching does not end it", "c!", Interrupts::fireAndCatch);
        order("clear ends it", "cb", () -> {
            deferred(() -> {
                fireAndCatch();
                Check.that("another is not pending", !OUTER.clear());
                Check.that("it was pending", INNER.clear());
            });
            say('b');
        });
        order("happened ends it", "c", () -> deferred(() -> {
            fireAndCatch();
            Check.that("it has happened", INNER.happened(true));
        }));
        order("happened passes another one on", "c!", () -> deferred(() -> {
            fireAndCatch();
            OUTER.happened(true);
            say('x');
        }));
        order("one that is thrown is an ordinary exception", "cb", () -> {
            try {
                throw INNER;
            } catch (AsynchronouslyInterruptedException e) {
                say('c');
            }
            sayInterruptibly('b');
        });
        order("a disabled one waits", "a!", () -> {
            Check.that("it can be disabled", INNER.disable() && !INNER.isEnabled());
            Check.that("a firing is put off", !INNER.fire());
            sayInterruptibly('a');
            INNER.enable();
            say('b');
        });
        order("it serves one call at a time", "", () -> Check.that("refused", !INNER.doInterruptible(logic(null))));
        Check.that("an unused one cannot be fired", !INNER.fire());
    }

    static void disabling() {
        order("one that is pending is put off too", "a!", () -> {
            deferred(() -> Check.that("fired and disabled", INNER.fire() && INNER.disable()));
            sayInterruptibly('a');
            INNER.enable();
            say('b');
        });
        order("and can be cleared meanwhile", "b", () -> {
            deferred(() -> Check.that("cleared", INNER.fire() && INNER.disable() && INNER.clear()));
            INNER.enable();
            say('b');
        });
        order("one that has been displaced can be fired again", "!a", OUTER, () -> {
            INNER.doInterruptible(logic(() -> deferred(() -> {
                Check.that("displaced", INNER.fire() && !INNER.fire() && OUTER.fire() && OUTER.clear());
                Check.that("fired again", INNER.fire());
            })));
            say('a');
        });
    }

    static void action() {
        INNER.doInterruptible(new Interruptible() {
            @Override
            public void run(AsynchronouslyInterruptedException e) throws AsynchronouslyInterruptedException {
                e.fire();
            }

            @Override
            public void interruptAction(AsynchronouslyInterruptedException e) {
                Check.raises("it is pending in the action", e.getClass(), () -> sayInterruptibly('x'));
                Check.that("until it is cleared", e.clear() && !e.clear());
            }
        });
    }

    static void nested(String what, AsynchronouslyInterruptedException winner, Runnable firing) {
        order(what, "!!", OUTER, () -> {
            INNER.doInterruptible(logic(() -> deferred(() -> {
                firing.run();
                Check.same(what, winner, Check.raises(what, winner.getClass(), () -> sayInterruptibly('x')));
            })));
            say('x');
        });
        Check.same(what, winner, delivered);
    }

    static void precedence() {
        nested("an outer one beats an inner one", OUTER, () -> Check.that("fired", INNER.fire() && OUTER.fire()));
        nested("in either order", OUTER, () -> Check.that("fired", OUTER.fire() && INNER.fire()));
        nested("the generic one beats all", AsynchronouslyInterruptedException.getGeneric(), () -> {
            OUTER.fire();
            Thread.currentThread().interrupt();
        });
        Check.that("the generic one stays pending", AsynchronouslyInterruptedException.getGeneric().clear());
        order("an inner one ends only its own logic", "!a", OUTER, () -> {
            INNER.doInterruptible(logic(INNER::fire));
            say('a');
        });
        order("a pending one replaces another exception", "!", () -> deferred(() -> {
            INNER.fire();
            throw new IllegalStateException();
        }));
    }

    static void wakes(String what, Check.Action waiting) {
        soon(INNER::fire);
        order(what, "!", () -> Check.raises(what, AsynchronouslyInterruptedException.class, waiting));
    }

    static synchronized void classLocked() {
        say('x');
    }

    static void waking() throws InterruptedException {
        wakes("sleep wakes for it", () -> Thread.sleep(60_000));
        wakes("so does join", () -> Thread.currentThread().join());
        wakes("so does wait", () -> {
            synchronized (LOCK) {
                LOCK.wait();
            }
        });
        soon(INNER::fire);
        order("so does the library", "c!", () -> deferred(() -> catching(new ArrayBlockingQueue<>(1)::take)));
        WaitFreeWriteQueue queue = new WaitFreeWriteQueue(1);
        wakes("so does a wait-free queue", queue::read);
        queue.write(LOCK);
        order("even if it need not wait", "c!", () -> deferred(() -> {
            INNER.fire();
            catching(queue::read);
        }));

        RealtimeThread owner = Check.thread(null, () -> {
            synchronized (LOCK) {
                synchronized (Interrupts.class) {
                    Thread.sleep(100);
                }
            }
        });
        owner.start();
        Thread.yield();
        soon(INNER::fire);
        order("a lock attempt is abandoned", "!", () -> {
            synchronized (LOCK) {
                say('x');
            }
        });
        soon(INNER::fire);
        order("so is a call of a synchronized method", "!", () -> classLocked());
        soon(INNER::fire);
        order("but not from deferred code", "x!", () -> deferred(Interrupts::classLocked));
        owner.join();
    }

    static void catching(Check.Action action) {
        try {
            action.run();
        } catch (Throwable e) {
            say(e instanceof InterruptedException ? 'c' : '?');
        }
    }

    static void timed() {
        Timed timed = new Timed(new RelativeTime(5, 0));
        order("a Timed leaves quick logic alone", "a", timed, () -> say('a'));
        for (int millis : new int[] {5, 3}) {
            long start = System.nanoTime();
            order("a Timed ends slow logic", "!", timed, Interrupts::spin);
            Check.equal("when its time is up", millis, (System.nanoTime() - start) / MILLI);
            timed.resetTime(new RelativeTime(3, 0));
        }
        timed.resetTime(Clock.getRealtimeClock().getTime());
        order("a time that has passed fires at once", "!", timed, () -> say('x'));
        order("so does a negative one", "!", new Timed(new RelativeTime(-1, 0)), () -> say('x'));
        Check.raises("no time", IllegalArgumentException.class, () -> new Timed(null));
    }
}
