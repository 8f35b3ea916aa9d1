import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.VarHandle;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** As {@link Abuse}, but changes each handle or buffer only once compiled code has been specialised for it. */
public class HotAbuse {
    static final VarHandle NUMBER, TEXT;
    static final VarHandle WORDS = MethodHandles.arrayElementVarHandle(long[].class);
    static final MethodHandle LENGTH;

    static {
        try {
            NUMBER = MethodHandles.lookup().findVarHandle(HotAbuse.class, "number", int.class);
            TEXT = MethodHandles.lookup().findVarHandle(HotAbuse.class, "text", String.class);
            LENGTH = MethodHandles.lookup()
                    .findStatic(HotAbuse.class, "length", MethodType.methodType(int.class, Object.class));
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }

    int number;
    String text;

    interface Access {
        void run() throws Throwable;
    }

    static int length(Object text) {
        return text.toString().length();
    }

    public static void main(String[] args) throws Throwable {
        handles();
        buffers();
        for (FileChannel.MapMode mode :
                new FileChannel.MapMode[] {FileChannel.MapMode.READ_WRITE, FileChannel.MapMode.PRIVATE}) {
            truncatedFile(mode);
        }
        Check.done();
    }

    static void handles() throws Throwable {
        HotAbuse victim = new HotAbuse();
        long text = Abuse.offset(HotAbuse.class, "text");
        refusedOnceHot("a number as a reference", () -> NUMBER.set(victim, 0x100),
                () -> set("putLong", NUMBER, "fieldOffset", text));

        Object[] value = {"text"};
        refusedOnceHot("the wrong class", () -> TEXT.set(victim, value[0]), () -> {
            set("putObject", TEXT, "fieldType", Object.class);
            value[0] = victim;
        });

        long[] words = new long[2];
        refusedOnceHot("beyond an array", () -> WORDS.setVolatile(words, 1, 7L),
                () -> set("putInt", WORDS, "ashift", 5));

        Object member =
                Abuse.unsafe("getObject", Abuse.find("first", int.class, int[].class), offset(LENGTH, "member"));
        refusedOnceHot("another method", () -> victim.number = (int) LENGTH.invokeExact((Object) "text"),
                () -> set("putObject", LENGTH, "member", member));
    }

    static void buffers() throws Throwable {
        for (ByteBuffer buffer : new ByteBuffer[] {ByteBuffer.allocate(16), ByteBuffer.allocateDirect(16)}) {
            long address = (Long) Abuse.unsafe("getLong", buffer, Abuse.offset(Buffer.class, "address"));
            refusedOnceHot("beyond " + buffer, () -> buffer.putLong(8, 1),
                    () -> set("putLong", buffer, "address", address + 1));
        }
        ByteBuffer freed = ByteBuffer.allocateDirect(16);
        refusedOnceHot("freed memory", () -> freed.putInt(0, freed.getInt(0) + 1),
                () -> Abuse.UNSAFE.getClass().getMethod("invokeCleaner", ByteBuffer.class).invoke(Abuse.UNSAFE, freed));
    }

    static void truncatedFile(FileChannel.MapMode mode) throws Throwable {
        Path file = Files.createTempFile("truncated", null);
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            ByteBuffer mapped = channel.map(mode, 0, 1 << 18);
            int far = 1 << 17;
            int[] turns = {0};
            refusedOnceHot("a truncated file", () -> {
                mapped.putInt(0, mapped.getInt(0) + 1);
                turns[0]++;
                mapped.putInt(far, mapped.getInt(far) + 1);
            }, () -> channel.truncate(1 << 16));
            Check.equal("what is left of the file", turns[0], mapped.getInt(0));
            Abuse.refused("a copy from a truncated file", () -> mapped.get(far, new byte[5000]));

            channel.write(ByteBuffer.allocate(4).putInt(0, 9), far);
            Check.equal("what has been added again", 9, mapped.getInt(far));
        } finally {
            Files.delete(file);
        }
    }

    /** Runs `access` for long enough to be compiled, and expects it to be refused each time after `change`. */
    static void refusedOnceHot(String what, Access access, Access change) throws Throwable {
        for (int turn = 0; turn < 300_000; turn++) {
            access.run();
            if (turn % 20_000 == 0) Thread.sleep(5);
        }
        change.run();
        for (int turn = 0; turn < 200; turn++) Abuse.refused(what, access::run);
    }

    static long offset(Object object, String field) throws Throwable {
        for (Class<?> type = object.getClass(); ; type = type.getSuperclass()) {
            try {
                return Abuse.offset(type, field);
            } catch (NoSuchFieldException e) {
                if (type == Object.class) throw e;
            }
        }
    }

    static void set(String put, Object object, String field, Object value) throws Throwable {
        Abuse.unsafe(put, object, offset(object, field), value);
    }
}
