import atoll.spaces.ByteRing;
import atoll.spaces.CommonMemory;
import javax.realtime.MemoryScopeException;
import javax.realtime.WaitFreeReadQueue;
import javax.realtime.WaitFreeWriteQueue;

/** Queues in the common space, with their two ends in isolates that run in parallel. */
public class CommonQueues {
    static final CommonMemory COMMON = CommonMemory.instance();
    static final int COUNT = 3000;

    public static void main(String[] args) throws Exception {
        WaitFreeWriteQueue there = COMMON.allocate(() -> new WaitFreeWriteQueue(4));
        WaitFreeReadQueue back = COMMON.allocate(() -> new WaitFreeReadQueue(4, true));
        ByteRing ring = ByteRing.create(61);
        COMMON.publish("ends", COMMON.allocate(() -> new Object[] {there, back, ring}));
        Check.raises("a protected element", MemoryScopeException.class, () -> there.write("literal"));

        Child child = Child.started("CommonQueues.relay");
        for (int sent = 0, received = 0; received < COUNT;) {
            if (sent < COUNT && !there.isFull() && there.write(boxed(sent))) {
                sent++;
                continue;
            }
            back.waitForData();
            Check.equal("each element comes back in order", received++, ((int[]) back.read())[0]);
        }
        child.ended();

        child = Child.started("CommonQueues.force");
        int taken = 0;
        for (int last = -1, next; last < COUNT - 1; last = next, taken++) {
            next = ((int[]) there.read())[0];
            Check.that("forcing keeps the order", next > last);
        }
        Check.equal("each element is read or replaced", COUNT - taken, Integer.parseInt(child.said()));

        Child.started("CommonQueues.stream");
        byte[] piece = new byte[23];
        for (int position = 0; position < 10 * COUNT;) {
            ring.awaitData();
            for (int i = 0, count = ring.read(piece, 0, piece.length); i < count; i++) {
                Check.equal("the bytes come in order", (byte) position++, piece[i]);
            }
        }
        Check.equal("and no more", 0, ring.available());
        Check.done();
    }

    static int[] boxed(int value) {
        return COMMON.allocate(() -> new int[] {value});
    }

    static Object end(int index) {
        return ((Object[]) COMMON.lookup("ends"))[index];
    }

    static void relay() throws InterruptedException {
        for (int i = 0; i < COUNT; i++) {
            ((WaitFreeReadQueue) end(1)).write(((WaitFreeWriteQueue) end(0)).read());
        }
    }

    static void force() throws Exception {
        int replaced = 0;
        for (int i = 0; i < COUNT; i++) {
            replaced += ((WaitFreeWriteQueue) end(0)).force(boxed(i)) ? 1 : 0;
        }
        Child.say(replaced);
    }

    static void stream() throws InterruptedException {
        ByteRing ring = (ByteRing) end(2);
        byte[] all = new byte[10 * COUNT];
        for (int i = 0; i < all.length; i++) {
            all[i] = (byte) i;
        }
        for (int sent = 0; sent < all.length; sent += ring.write(all, sent, Math.min(17, all.length - sent))) {
            ring.awaitRoom();
        }
    }
}
