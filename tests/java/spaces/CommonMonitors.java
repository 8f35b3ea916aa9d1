import atoll.spaces.CommonMemory;

/** Within one application, a common object's monitor behaves like any other. */
public class CommonMonitors {
    static final int[] CELL = CommonMemory.instance().allocate(() -> new int[1]);

    public static void main(String[] args) throws InterruptedException {
        Check.raises("notify without it", IllegalMonitorStateException.class, CELL::notify);
        Check.raises("wait without it", IllegalMonitorStateException.class, CELL::wait);
        int hash = CELL.hashCode();
        Thread[] adders = new Thread[4];
        synchronized (CELL) {
            synchronized (CELL) {
                for (int i = 0; i < adders.length; i++) {
                    adders[i] = new Thread(CommonMonitors::add);
                    adders[i].start();
                }
                Thread.sleep(10);
                Check.equal("others are kept out", 0, CELL[0]);
                while (CELL[0] < 400) {
                    CELL.wait();
                }
            }
            Check.that("waiting restores every level", Thread.holdsLock(CELL));
            CELL.wait(1);
            Thread.currentThread().interrupt();
            Check.raises("interrupted", InterruptedException.class, CELL::wait);
        }
        for (Thread adder : adders) {
            adder.join();
        }
        Check.equal("no update is lost", 400, CELL[0]);
        Check.that("released", !Thread.holdsLock(CELL));
        Check.equal("the hash stays", hash, CELL.hashCode());
        Check.done();
    }

    static void add() {
        for (int i = 0; i < 100; i++) {
            synchronized (CELL) {
                int seen = CELL[0];
                Thread.yield();
                CELL[0] = seen + 1;
                CELL.notifyAll();
            }
        }
    }
}
