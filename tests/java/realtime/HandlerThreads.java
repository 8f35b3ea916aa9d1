import java.io.File;
import java.util.concurrent.CountDownLatch;
import javax.realtime.AsyncEvent;
import javax.realtime.AsyncEventHandler;
import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;

/** Pending handlers share native threads, and a handler that blocks holds no other up. */
public class HandlerThreads {
    static int next;
    static int misordered;

    public static void main(String[] args) throws InterruptedException {
        int count = args.length > 0 ? Integer.parseInt(args[0]) : 300;
        int before = nativeThreads();
        CountDownLatch done = new CountDownLatch(count);
        AsyncEvent[] events = new AsyncEvent[count];
        for (int i = 0; i < count; i++) {
            int place = i;
            events[i] = event(15, () -> {
                misordered += place == next++ ? 0 : 1;
                done.countDown();
            });
        }
        fire(events);
        done.await();
        Check.equal("they run in the order of their releases", 0, misordered);
        // The compiler's and the collector's threads may have started too.
        Check.that("a few threads ran them all", nativeThreads() - before < 10);

        CountDownLatch arrived = new CountDownLatch(20);
        AsyncEvent[] meeting = new AsyncEvent[20];
        for (int i = 0; i < meeting.length; i++) {
            meeting[i] = event(11 + i % 3, () -> {
                arrived.countDown();
                arrived.await();
            });
        }
        fire(meeting);
        arrived.await();
        Check.done();
    }

    static int nativeThreads() {
        return new File("/proc/self/task").list().length;
    }

    static AsyncEvent event(int priority, Check.Action action) {
        AsyncEvent event = new AsyncEvent();
        event.addHandler(new AsyncEventHandler(new PriorityParameters(priority), null, null, null, null, false,
                Check.logic(action)));
        return event;
    }

    /** From above their priorities, so that all are pending at once. */
    static void fire(AsyncEvent[] events) {
        Check.finish(new RealtimeThread(new PriorityParameters(30), null, null, null, null, () -> {
            for (AsyncEvent event : events) {
                event.fire();
            }
        }));
    }
}
