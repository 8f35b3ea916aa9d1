import javax.realtime.LTPhysicalMemory;
import javax.realtime.RawMemoryAccess;
import javax.realtime.RealtimeThread;

/** Uses the first page of the region "board" as registers, and the second as a scope. */
public class Device extends RealtimeThread {
    @Override
    public void run() {
        RawMemoryAccess registers = new RawMemoryAccess("board", 0, 4096);
        LTPhysicalMemory fast = new LTPhysicalMemory("board", 4096, 4096);
        fast.enter(() -> {
            int[] words = {7, 8, 9};                // in the file's second page
            registers.setInts(16, words, 0, words.length);
        });
        System.out.println("register 20 holds " + registers.getInt(20));
    }

    public static void main(String[] args) {
        new Device().start();
    }
}
