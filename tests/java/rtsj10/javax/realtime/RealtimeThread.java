package javax.realtime;

/** Only to compile against: the part of the class that differed in RTSJ 1.0. */
public class RealtimeThread extends Thread {
    public RealtimeThread(SchedulingParameters scheduling, ReleaseParameters release) {
    }

    public boolean waitForNextPeriod() {
        throw new AssertionError("the VM's own class must be used");
    }
}
