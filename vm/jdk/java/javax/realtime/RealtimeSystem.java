package javax.realtime;

import java.nio.ByteOrder;

/** Facts about the machine, and settings of the whole application. */
public final class RealtimeSystem {
    /** The byte order that puts the most significant byte first. */
    public static final byte BIG_ENDIAN = 0;
    /** The byte order that puts the least significant byte first. */
    public static final byte LITTLE_ENDIAN = 1;
    /** The order in which {@link RawMemoryAccess} reads and writes. */
    public static final byte BYTE_ORDER = ByteOrder.nativeOrder() == ByteOrder.BIG_ENDIAN ? BIG_ENDIAN : LITTLE_ENDIAN;

    private static final RealtimeSecurity ALLOW_ALL = new RealtimeSecurity();

    private static volatile RealtimeSecurity security = ALLOW_ALL;
    private static volatile int expectedLocks = Integer.MAX_VALUE;

    private RealtimeSystem() {
    }

    /** The collector that {@code --gc} chose. */
    public static GarbageCollector currentGC() {
        return CurrentCollector.INSTANCE;
    }

    /** -1, which says that locks are not counted. */
    public static int getConcurrentLocksUsed() {
        return -1;
    }

    /** The number last given to {@link #setMaximumConcurrentLocks}, and before that the largest int. */
    public static int getMaximumConcurrentLocks() {
        return expectedLocks;
    }

    /** Records how many locks the program expects to hold at once. Monitors come from no pool, so any number fits. */
    public static void setMaximumConcurrentLocks(int number) {
        setMaximumConcurrentLocks(number, false);
    }

    /** The same. A number below 1 changes nothing, and there is no limit even if it is to be hard. */
    public static void setMaximumConcurrentLocks(int number, boolean hard) {
        if (number > 0) {
            expectedLocks = number;
        }
    }

    /** The policy in force. The first allows everything. */
    public static RealtimeSecurity getSecurityManager() {
        return security;
    }

    /**
     * Puts a policy in force for good. If no-heap threads will use what it guards, it must be immortal.
     *
     * @throws SecurityException if that was done before
     */
    public static synchronized void setSecurityManager(RealtimeSecurity manager) {
        Require.given(manager, "manager");
        if (security != ALLOW_ALL) {
            throw new SecurityException("the real-time security manager has been set already");
        }
        security = manager;
    }

    /** The policy that monitors had when the application started. */
    public static MonitorControl getInitialMonitorControl() {
        return PriorityInheritance.instance();
    }
}
