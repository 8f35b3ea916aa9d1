package javax.realtime;

/** Fires itself when the logic of its {@link #doInterruptible} has not ended by a time. */
public class Timed extends AsynchronouslyInterruptedException {
    private static final long serialVersionUID = 1L;

    private final transient Alarm alarm = new Alarm();
    /** A time on the real-time clock if it is absolute, and else a span. Guarded by this object's monitor. */
    private transient long nanos;
    private transient boolean isAbsolute;
    /** When to fire, as a value of {@link System#nanoTime}. */
    private transient long due = Nanos.NEVER;

    /** A relative time counts from each call of {@link #doInterruptible}. A time in the past fires it at once. */
    public Timed(HighResolutionTime time) throws IllegalArgumentException {
        assign(Require.given(time, "time"));
    }

    /** Sets the time for the next call of {@link #doInterruptible}. Null changes nothing. */
    public void resetTime(HighResolutionTime time) {
        if (time != null) {
            assign(time);
        }
    }

    @Override
    final synchronized void setInUse(boolean inUse) {
        super.setInUse(inUse);
        if (inUse) {
            due = System.nanoTime() + (isAbsolute ? nanos - RealtimeClock.INSTANCE.now() : nanos);
            Vm.launch(alarm);
        } else {
            due = Nanos.NEVER;
            Vm.unpark(alarm);
        }
    }

    private synchronized void assign(HighResolutionTime time) {
        nanos = RealtimeClock.nanos(RealtimeClock.supported(time));
        isAbsolute = time instanceof AbsoluteTime;
    }

    /** Returns when to check again. The monitor keeps a late firing from hitting the next {@code doInterruptible}. */
    private synchronized long fireIfDue() {
        if (due <= System.nanoTime()) {
            due = Nanos.NEVER;
            fire();
        }
        return due;
    }

    final class Alarm extends Watch {
        Alarm() {
            super("Timed");
        }

        @Override
        public void run() {
            long next = fireIfDue();
            while (next != Nanos.NEVER) {
                Vm.parkUntil(next, false);
                next = fireIfDue();
            }
        }
    }
}
