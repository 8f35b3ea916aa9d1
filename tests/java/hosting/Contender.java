import atoll.spaces.CommonMemory;
import java.util.concurrent.atomic.AtomicInteger;

/** Two copies of this program take turns on a common monitor, and then race on it and on a common atomic. */
public class Contender {
    static final int ROUNDS = 20_000;

    static final class Table {
        final AtomicInteger atomic = new AtomicInteger();
        int turns;
        int guarded;
        volatile boolean secondIsDone;
    }

    public static void main(String[] args) throws InterruptedException {
        CommonMemory common = CommonMemory.instance();
        int seat = Usher.ticket();
        if (seat == 0) {
            common.publish("table", common.allocate(Table::new));
        }
        Table table = (Table) common.await("table");
        for (int round = 0; round < 100; round++) {
            synchronized (table) {
                while (table.turns % 2 != seat) {
                    table.wait();
                }
                table.turns++;
                table.notify();
            }
        }
        for (int round = 0; round < ROUNDS; round++) {
            table.atomic.incrementAndGet();
            synchronized (table) {
                table.guarded++;
            }
        }
        if (seat == 1) {
            table.secondIsDone = true;
            return;
        }
        while (!table.secondIsDone) {
            Thread.onSpinWait();
        }
        System.out.println(table.turns + " turns, " + table.guarded + " guarded, " + table.atomic + " atomic");
    }
}
