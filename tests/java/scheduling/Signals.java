import java.util.concurrent.Semaphore;
import javax.realtime.AsyncEvent;
import javax.realtime.AsyncEventHandler;
import javax.realtime.POSIXSignalHandler;
import javax.realtime.UnknownHappeningException;

/** POSIX signals as events. The program sends them to itself. */
public class Signals extends Timeline {
    static final Semaphore FIRST = new Semaphore(0);
    static final Semaphore SECOND = new Semaphore(0);

    public static void main(String[] args) throws Exception {
        AsyncEventHandler first = handler(20, null, FIRST::release);
        AsyncEvent event = eventOf(handler(20, null, SECOND::release));
        POSIXSignalHandler.addHandler(POSIXSignalHandler.SIGUSR1, first);
        event.bindTo("SIGUSR1");
        event.bindTo("SIGUSR1");
        event.bindTo("SIGTERM");
        send("USR1");
        FIRST.acquire();
        SECOND.acquire();
        send("TERM");
        SECOND.acquire();
        POSIXSignalHandler.removeHandler(POSIXSignalHandler.SIGUSR1, first);
        send("USR1");
        SECOND.acquire();
        event.unbindTo("SIGUSR1");
        POSIXSignalHandler.setHandler(POSIXSignalHandler.SIGUSR1, first);
        send("USR1");
        FIRST.acquire();
        Thread.sleep(100);
        Check.equal("each signal fires what is bound to it, once", 0,
                FIRST.availablePermits() + SECOND.availablePermits());

        Check.raises("not bound", UnknownHappeningException.class, () -> event.unbindTo("SIGUSR1"));
        Check.raises("no such happening", UnknownHappeningException.class, () -> event.bindTo("doorbell"));
        Check.raises("one that cannot be caught", UnknownHappeningException.class, () -> event.bindTo("SIGKILL"));
        Check.raises("null", IllegalArgumentException.class, () -> event.bindTo(null));
        for (int signal : new int[] {POSIXSignalHandler.SIGKILL, POSIXSignalHandler.SIGTHAW, 99}) {
            Check.raises("no signal to handle", IllegalArgumentException.class,
                    () -> POSIXSignalHandler.addHandler(signal, first));
        }
        Check.done();
    }

    static void send(String signal) throws Exception {
        String command = "kill -" + signal + " " + ProcessHandle.current().pid();
        Check.equal("sent", 0, new ProcessBuilder("sh", "-c", command).start().waitFor());
    }
}
