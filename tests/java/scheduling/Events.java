import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import javax.realtime.AsyncEvent;
import javax.realtime.AsyncEventHandler;
import javax.realtime.BoundAsyncEventHandler;
import javax.realtime.PriorityParameters;
import javax.realtime.PriorityScheduler;
import javax.realtime.RealtimeThread;

/** Events and handlers: fire counts, order, and what a handler throws. */
public class Events extends Timeline {
    /** Opens up the fire count. */
    static class Counting extends AsyncEventHandler {
        Counting() {
            super(new PriorityParameters(20), null, null, null, null, false);
        }

        @Override
        public void handleAsyncEvent() {
            mark((char) ('a' + getPendingFireCount()));
        }
    }

    public static void main(String[] args) {
        counts();
        membership();
        scene("releases are serial", "b0 e100 b100 e200", () -> fireAt(eventOf(handler(20, null, () -> {
            mark('b');
            Thread.sleep(100);
            mark('e');
        })), 0, 50));
        scene("handlers are released in priority order, whoever fires", "h0 m0 l0 f0", () -> {
            AsyncEvent event = eventOf(handler(20, null, () -> mark('m')), handler(15, null, () -> mark('l')),
                    handler(25, null, () -> mark('h')));
            start(at(11, null, () -> {
                event.fire();
                mark('f');
            }));
        });
        scene("a bound handler", "b0 b100", () -> fireAt(
                eventOf(new BoundAsyncEventHandler(null, null, null, null, null, false, () -> mark('b'))), 0, 100));
        scene("the scheduler fires a handler", "h0", () -> PriorityScheduler.instance().fireSchedulable(marking('h')));
        Check.raises("but no thread", UnsupportedOperationException.class,
                () -> PriorityScheduler.instance().fireSchedulable(new RealtimeThread()));
        parameters();
        throwing();
        Check.done();
    }

    static void counts() {
        scene("each firing adds one, and the count drops before each call", "c0 b0 a0",
                () -> fireThrice(new Counting()));
        scene("a handler clears its count", "c0", () -> fireThrice(new Counting() {
            @Override
            public void handleAsyncEvent() {
                mark((char) ('a' + getAndClearPendingFireCount()));
            }
        }));
        scene("or takes one off", "c0 a0", () -> fireThrice(new Counting() {
            @Override
            public void handleAsyncEvent() {
                mark((char) ('a' + getAndDecrementPendingFireCount()));
            }
        }));
        scene("or adds one", "b0 a0", () -> new Counting() {
            {
                begin();
                Check.equal("the former count", 0, getAndIncrementPendingFireCount());
                Check.equal("the former count", 1, getAndIncrementPendingFireCount());
            }
        });
    }

    static void fireThrice(AsyncEventHandler handler) {
        AsyncEvent event = eventOf(handler);
        begin();
        for (int i = 0; i < 3; i++) {
            event.fire();
        }
    }

    static void membership() {
        scene("adding a handler twice has no effect", "a0 b0 b100 c200", () -> {
            AsyncEventHandler a = handler(31, null, () -> mark('a'));
            AsyncEventHandler c = marking('c');
            AsyncEvent event = eventOf(a, a, marking('b'));
            Check.that("handledBy", event.handledBy(a) && !event.handledBy(c) && !event.handledBy(null));
            Check.raises("a null handler", IllegalArgumentException.class, () -> event.addHandler(null));
            fireAt(event, 0);
            event.removeHandler(a);
            until(100);
            event.fire();
            event.setHandler(c);
            until(200);
            event.fire();
            event.setHandler(null);
            event.fire();
        });
    }

    static void parameters() {
        scene("a handler runs as a real-time thread with its parameters", "h0 h100", () -> {
            PriorityParameters priority = new PriorityParameters(17);
            AsyncEvent event = eventOf(new AsyncEventHandler(priority, null, null, null, null, () -> {
                RealtimeThread current = RealtimeThread.currentRealtimeThread();
                Check.same("the parameters", priority, current.getSchedulingParameters());
                Check.equal("the priority follows them", priority.getPriority(), current.getPriority());
                Check.that("an interrupt ends with its release", !current.isInterrupted());
                current.interrupt();
                mark('h');
            }));
            fireAt(event, 0);
            until(100);
            priority.setPriority(18);
            event.fire();
        });
    }

    static void throwing() {
        PrintStream err = System.err;
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        System.setErr(new PrintStream(printed));
        AsyncEvent event = eventOf(new AsyncEventHandler(() -> {
            throw new IllegalStateException("out of order");
        }));
        Check.realtime(() -> fireAt(event, 0, 0));
        Check.realtime(() -> Thread.sleep(1000));
        System.setErr(err);
        Check.equal("what is thrown is printed and ignored", 3, printed.toString().split("out of order").length);
    }
}
