import java.io.IOException;
import java.nio.*;
import java.nio.channels.*;
import java.nio.charset.*;
import java.nio.file.*;

/** File channels, pipes, and direct and mapped buffers. */
public class ChannelUses extends Opened {
    final Scratch scratch = new Scratch();
    final FileChannel file = open("kept");
    final ByteBuffer direct = ByteBuffer.allocateDirect(64);
    final Pipe pipe = Pipe.open();
    final CharsetDecoder decoder = StandardCharsets.UTF_8.newDecoder();

    ChannelUses() throws IOException {
    }

    FileChannel open(String name) throws IOException {
        return FileChannel.open(scratch.path(name), StandardOpenOption.CREATE, StandardOpenOption.READ,
                StandardOpenOption.WRITE);
    }

    @Override
    void use() throws Exception {
        exercise(file, direct, pipe);
        Pipe fresh = Pipe.open();
        try (FileChannel channel = open("fresh")) {
            exercise(channel, ByteBuffer.allocateDirect(64), fresh);
            Show.values("transferred", file.transferTo(0, 8, channel), channel.transferFrom(file.position(0), 0, 4));
        }
        fresh.sink().close();
        fresh.source().close();

        FileChannel interrupted = open("interrupted");
        Thread.currentThread().interrupt();
        Show.thrown("interrupted", () -> interrupted.write(ByteBuffer.allocate(1)));
        Show.values("closed", interrupted.isOpen(), Thread.interrupted());
    }

    void exercise(FileChannel channel, ByteBuffer buffer, Pipe through) throws IOException {
        channel.truncate(0).write(buffer.clear().putLong(7).flip());
        channel.write(StandardCharsets.UTF_8.encode("heap"));
        channel.write(new ByteBuffer[] {ByteBuffer.allocate(2), buffer.rewind(), ByteBuffer.allocate(30_000)});
        ByteBuffer[] parts = {ByteBuffer.allocate(8), ByteBuffer.allocate(4)};
        Show.values("scattered", channel.position(0).read(parts), decoder.decode(parts[1].flip()));

        MappedByteBuffer mapped = channel.map(FileChannel.MapMode.READ_WRITE, 0, 16);
        Show.values("mapped", mapped.asLongBuffer().get(), buffer.slice(0, 8).asIntBuffer().get(1));
        try (FileLock lock = channel.lock()) {
            Show.values("locked", lock.isValid());
        }

        through.sink().write(ByteBuffer.wrap(new byte[] {1, 2, 3}));
        Show.values("piped", Channels.newInputStream(through.source()).readNBytes(3));
    }

    @Override
    void close() throws IOException {
        file.close();
        pipe.sink().close();
        pipe.source().close();
        scratch.close();
    }

    public static void main(String[] args) throws Exception {
        new ChannelUses().useTwice();
    }
}
