import atoll.spaces.CommonMemory;

/** Publishes a counter, from which otherwise identical applications draw numbers. */
public class Usher {
    public static void main(String[] args) {
        CommonMemory common = CommonMemory.instance();
        common.publish("tickets", common.allocate(() -> new int[1]));
    }

    static int ticket() throws InterruptedException {
        int[] tickets = (int[]) CommonMemory.instance().await("tickets");
        synchronized (tickets) {
            return tickets[0]++;
        }
    }
}
