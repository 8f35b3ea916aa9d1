package javax.realtime;

import java.nio.ByteOrder;

/** Facts about the machine. */
public final class RealtimeSystem {
    /** The byte order that puts the most significant byte first. */
    public static final byte BIG_ENDIAN = 0;
    /** The byte order that puts the least significant byte first. */
    public static final byte LITTLE_ENDIAN = 1;
    /** The order in which {@link RawMemoryAccess} reads and writes. */
    public static final byte BYTE_ORDER = ByteOrder.nativeOrder() == ByteOrder.BIG_ENDIAN ? BIG_ENDIAN : LITTLE_ENDIAN;

    private RealtimeSystem() {
    }
}
