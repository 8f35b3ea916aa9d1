import javax.realtime.LTMemory;

/**
 * Threads make nothing but garbage, while main makes and drops one array at a time, or all make and drop scopes. No
 * allocation may fail. The arguments are the array's KiB, or "scopes", and how many to make.
 */
public class Competition {
    private static volatile boolean done;
    private static volatile Object sink;
    private static Object[] live;

    public static void main(String[] args) throws Exception {
        for (int i = 0; i < 1 << 16; i++) {
            live = new Object[] {live};
        }
        boolean makesScopes = args[0].equals("scopes");
        Thread[] rivals = new Thread[4];
        for (int i = 0; i < rivals.length; i++) {
            rivals[i] = new Thread(Check.logic(() -> {
                while (!done) {
                    sink = makesScopes ? new LTMemory(1 << 16) : new byte[1000];
                }
            }));
            rivals[i].start();
        }
        try {
            for (int i = Integer.parseInt(args[1]); i > 0; i--) {
                long size = makesScopes ? 1 << 20 : Integer.parseInt(args[0]) << 10;
                Check.equal("the size", size, makesScopes ? new LTMemory(size).size() : allocate((int) size));
            }
        } finally {
            done = true;
        }
        for (Thread rival : rivals) {
            rival.join();
        }
        Check.done();
    }

    private static int allocate(int bytes) {
        return new byte[bytes].length;
    }
}
