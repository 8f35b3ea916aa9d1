import javax.realtime.AsynchronouslyInterruptedException;
import javax.realtime.Clock;
import javax.realtime.LTMemory;
import javax.realtime.RelativeTime;
import javax.realtime.ScopedCycleException;

/** Waiting for a scope to fall out of use. */
public class Joining extends Areas {
    static final RelativeTime MOMENT = new RelativeTime(2, 0);
    static final Runnable NOTHING = () -> { };

    static int inside;
    static int visits;

    public static void main(String[] args) {
        Check.realtime(Joining::unused);
        Check.realtime(Joining::inUse);
        Check.realtime(Joining::oneAtATime);
        Check.done();
    }

    /** Starts a thread that stays in A until the gate opens. */
    static Thread holder(Gate leave) {
        Gate entered = new Gate();
        Thread holder = Check.thread(A, () -> {
            new Object();
            entered.open();
            leave.pass();
        });
        holder.start();
        entered.pass();
        return holder;
    }

    static void unused() throws InterruptedException {
        A.join();
        A.joinAndEnter(() -> stackIs("joinAndEnter pushes", HEAP, A));
        stackIs("and pops", HEAP);
        new LTMemory(1024, () -> visits++).joinAndEnter();
        Check.equal("the constructor's logic", 1, visits);
    }

    static void inUse() throws InterruptedException {
        Gate leave = new Gate();
        Thread holder = holder(leave);
        long before = System.nanoTime();
        A.join(MOMENT);
        Check.that("a relative limit", System.nanoTime() - before >= 2_000_000 && A.getReferenceCount() > 0);
        A.join(Clock.getRealtimeClock().getTime().add(MOMENT));
        A.join(Clock.getRealtimeClock().getTime().subtract(MOMENT));
        visits = 0;
        A.joinAndEnter(() -> visits += A.memoryConsumed() > 0 ? 1 : 0, MOMENT);
        Check.equal("enters anyway when the time is up", 1, visits);
        B.enter(() -> Check.raises("under another parent", ScopedCycleException.class,
                () -> A.joinAndEnter(NOTHING, MOMENT)));
        Check.raises("no logic fails before waiting", IllegalArgumentException.class, A::joinAndEnter);
        Check.raises("no time", IllegalArgumentException.class, () -> A.join(null));
        interrupted(A::join);
        interrupted(() -> A.joinAndEnter(NOTHING));

        Thread joiner = Check.thread(null, () -> {
            A.join();
            Check.equal("join waits for the last user", 0, A.getReferenceCount() + A.memoryConsumed());
        });
        joiner.start();
        Check.awaitIdle(joiner);
        leave.open();
        Check.join(joiner);
        Check.join(holder);
    }

    static void interrupted(Check.Action wait) throws InterruptedException {
        Thread waiter = Check.thread(null,
                () -> Check.raises("interrupted", AsynchronouslyInterruptedException.class, wait));
        waiter.start();
        Check.awaitIdle(waiter);
        waiter.interrupt();
        waiter.join();
    }

    static void oneAtATime() throws InterruptedException {
        Gate leave = new Gate();
        holder(leave);
        visits = 0;
        Runnable visit = Check.logic(() -> {
            Check.equal("each waiter finds the scope empty", 0, A.memoryConsumed());
            Check.equal("one waiter at a time", 1, ++inside);
            new Object();
            Thread.sleep(2);
            inside--;
            visits++;
        });
        Thread[] waiters = new Thread[4];
        for (int i = 0; i < waiters.length; i++) {
            waiters[i] = Check.thread(null, () -> A.joinAndEnter(visit));
            waiters[i].start();
            Check.awaitIdle(waiters[i]);
        }
        leave.open();
        for (Thread waiter : waiters) {
            waiter.join();
        }
        Check.equal("every waiter gets in", waiters.length, visits);
    }
}
