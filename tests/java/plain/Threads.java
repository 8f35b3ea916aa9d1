import java.util.ArrayList;
import java.util.List;

/** Threads and monitors: exclusion, waiting, states, interrupts, time slices, thread locals and uncaught exceptions. */
public class Threads {
    static final Object LOCK = new Object();
    static int counter;
    static int turn;
    static volatile boolean stop;

    public static void main(String[] args) throws InterruptedException {
        Thread main = Thread.currentThread();
        Show.values("main", main, main.isDaemon(), main.getState(), main.getThreadGroup().getParent().getName());
        exclusion();
        takingTurns();
        states();
        interrupts();
        spinning();
        inheritance();
    }

    static Thread start(Show.Action action) {
        Thread thread = new Thread(() -> {
            try {
                action.run();
            } catch (Throwable e) {
                Show.values("ended by", e, Thread.currentThread().isInterrupted());
            }
        });
        thread.start();
        return thread;
    }

    static void awaitState(Thread thread, Thread.State state) throws InterruptedException {
        while (thread.getState() != state) {
            Thread.sleep(1);
        }
    }

    static synchronized void increment() {
        int seen = counter;
        if (seen % 100 == 0) {
            Thread.yield();
        }
        counter = seen + 1;
    }

    static void exclusion() throws InterruptedException {
        List<Thread> threads = new ArrayList<>();
        for (int i = 0; i < 8; i++) {
            threads.add(start(() -> {
                for (int round = 0; round < 1000; round++) {
                    increment();
                }
            }));
        }
        for (Thread thread : threads) {
            thread.join();
        }
        Show.values("exclusion", counter, nest(300), Thread.holdsLock(LOCK));
    }

    /** Waiting gives up every level of a monitor and takes them back; hashing it meanwhile disturbs nothing. */
    static boolean nest(int depth) throws InterruptedException {
        synchronized (LOCK) {
            if (depth > 0) {
                return nest(depth - 1) && Thread.holdsLock(LOCK);
            }
            int hash = LOCK.hashCode();
            start(() -> {
                synchronized (LOCK) {
                    counter = 0;
                    LOCK.notify();
                }
            });
            while (counter != 0) {
                LOCK.wait();
            }
            LOCK.wait(1, 1);
            return hash == LOCK.hashCode();
        }
    }

    static void takingTurns() throws InterruptedException {
        StringBuilder order = new StringBuilder();
        Thread[] players = new Thread[3];
        for (int i = 0; i < players.length; i++) {
            int player = i;
            players[i] = start(() -> {
                for (int round = 0; round < 10; round++) {
                    synchronized (order) {
                        while (turn % 3 != player) {
                            order.wait();
                        }
                        order.append(turn++ % 3);
                        order.notifyAll();
                    }
                }
            });
        }
        players[2].join();
        Show.values("turns", order);
    }

    static void states() throws InterruptedException {
        Show.values("unstarted", new Thread().getState(), new Thread().isAlive());
        Thread thread;
        synchronized (LOCK) {
            thread = start(() -> {
                synchronized (LOCK) {
                    LOCK.wait();
                }
                Thread.sleep(Long.MAX_VALUE);
            });
            awaitState(thread, Thread.State.BLOCKED);
        }
        awaitState(thread, Thread.State.WAITING);
        synchronized (LOCK) {
            LOCK.notify();
        }
        awaitState(thread, Thread.State.TIMED_WAITING);
        thread.join(2);
        Show.values("sleeping", thread.isAlive(), thread.getStackTrace()[0].getMethodName());
        thread.interrupt();
        thread.join();
        Show.values("ended", thread.getState(), thread.isAlive(), thread.getThreadGroup());
        Show.thrown("started twice", thread::start);
        Show.thrown("a priority out of range", () -> new Thread().setPriority(11));
    }

    static void interrupts() throws InterruptedException {
        Thread waiter = start(() -> {
            synchronized (LOCK) {
                LOCK.wait();
            }
        });
        awaitState(waiter, Thread.State.WAITING);
        waiter.interrupt();
        waiter.join();
        Thread.currentThread().interrupt();
        Show.values("flag", Thread.currentThread().isInterrupted(), Thread.interrupted(), Thread.interrupted());
        Thread.currentThread().interrupt();
        Show.thrown("interrupted before sleeping", () -> Thread.sleep(0));
        Show.thrown("waiting without the monitor", () -> LOCK.wait());
    }

    /** A loop without calls must still let other threads run. */
    static void spinning() throws InterruptedException {
        Gate running = new Gate();
        Thread spinner = start(() -> {
            running.open();
            while (!stop) {
                counter++;
            }
        });
        running.pass();
        Thread.sleep(5);
        stop = true;
        spinner.join();
        Show.values("spinner", spinner.getState());
    }

    static void inheritance() throws InterruptedException {
        ThreadLocal<String> own = ThreadLocal.withInitial(() -> "fresh");
        ThreadLocal<String> inherited = new InheritableThreadLocal<>();
        own.set("main's");
        inherited.set("main's");
        ThreadGroup group = new ThreadGroup("crew");
        group.setMaxPriority(3);
        Thread child = new Thread(group, () -> {
            Show.values("child", Thread.currentThread(), own.get(), inherited.get(), group.activeCount());
            throw new IllegalStateException("uncaught");
        }, "child");
        child.setUncaughtExceptionHandler((thread, e) -> Show.values("handler", thread.getName(), e));
        child.start();
        child.join();
        Show.values("group", group.activeCount());
    }
}
