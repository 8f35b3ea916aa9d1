import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.MappedByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.FileChannel;
import java.nio.channels.FileChannel.MapMode;
import java.nio.channels.FileLock;
import java.nio.channels.Pipe;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** File channels, direct buffers, mapped files and locks. */
public class FileChannels {
    static final int SIZE = 150_000;

    public static void main(String[] args) throws Exception {
        try (Scratch scratch = new Scratch()) {
            Path file = scratch.path("file");
            try (FileChannel channel = FileChannel.open(file, CREATE, READ, WRITE)) {
                transfers(channel, file);
                mappings(channel);
                locks(channel);
            }
            try (AsynchronousFileChannel channel = AsynchronousFileChannel.open(file, WRITE)) {
                Show.values("asynchronous", channel.write(ByteBuffer.allocate(3), 7).get(), channel.size());
            }
            try (FileChannel channel = FileChannel.open(file)) {
                Thread.currentThread().interrupt();
                Show.message("interrupted", channel::size);
                Show.values("afterwards", Thread.interrupted(), channel.isOpen());
            }
        }
    }

    static void transfers(FileChannel channel, Path file) throws IOException {
        byte[] noise = Scratch.noise(SIZE);
        ByteBuffer direct = ByteBuffer.allocateDirect(70_000).put(noise, 10, 70_000).flip();
        ByteBuffer[] sources = {ByteBuffer.wrap(noise, 0, 10), direct, ByteBuffer.wrap(noise, 70_010, SIZE - 70_010)};
        Show.values("gathered", channel.write(sources), channel.position(), channel.size());
        channel.force(true);
        ByteBuffer[] targets = {ByteBuffer.allocate(65_537), ByteBuffer.allocateDirect(3), ByteBuffer.allocate(SIZE)};
        Show.values("scattered", channel.position(0).read(targets), targets[1].get(2) == noise[65_539],
                Arrays.mismatch(targets[2].array(), Arrays.copyOfRange(noise, 65_540, SIZE)), channel.read(targets));
        Show.values("positioned", channel.read(direct.clear(), SIZE - 8), direct.getLong(0),
                channel.read(direct, SIZE));
        Path copy = file.resolveSibling("copy");
        try (FileChannel other = FileChannel.open(copy, CREATE, WRITE)) {
            Show.values("transferred", channel.transferTo(0, 100_000, other),
                    other.transferFrom(channel.position(100_000), 100_000, SIZE), Files.mismatch(file, copy));
        }
        Pipe pipe = Pipe.open();
        try (Pipe.SinkChannel sink = pipe.sink(); Pipe.SourceChannel source = pipe.source()) {
            sink.configureBlocking(false);
            long sent = channel.transferTo(3, SIZE, sink);
            ByteBuffer first = ByteBuffer.allocate(1);
            Show.values("into a full pipe", sent > 0 && sent < SIZE - 3, channel.transferTo(0, SIZE, sink) < sent,
                    source.read(first), first.get(0) == noise[3]);
        }
    }

    static void mappings(FileChannel channel) throws IOException {
        MappedByteBuffer shared = channel.map(MapMode.READ_WRITE, 5_001, SIZE);
        MappedByteBuffer copied = channel.map(MapMode.PRIVATE, 5_001, 16);
        MappedByteBuffer seen = channel.map(MapMode.READ_ONLY, 5_000, 10_000);
        copied.putInt(0, 7);
        shared.putLong(0, 0x0102030405060708L).put(8, new byte[] {9, 10});
        shared.order(ByteOrder.LITTLE_ENDIAN).asIntBuffer().put(3, new int[] {1, 2, 3});
        shared.force();
        ByteBuffer read = ByteBuffer.allocate(24);
        channel.read(read, 5_001);
        Show.values("mapped", channel.size(), read.array(), copied.getInt(0), seen.getInt(1), seen.load().isLoaded(),
                seen.hashCode(), seen.slice(1, 24).mismatch(read.flip()));
        Show.thrown("read-only", () -> seen.put(0, (byte) 1));
        channel.truncate(0);
        Show.thrown("truncated", () -> {
            seen.get(9_000);
            // HotSpot reports the fault some time later.
            Thread.sleep(100);
        });
    }

    static void locks(FileChannel channel) throws IOException {
        try (FileLock first = channel.lock(0, 10, false); FileLock second = channel.tryLock(10, 10, true)) {
            Show.values("locks", first, second);
            Show.thrown("overlapping", channel::tryLock);
        }
        Show.values("whole", channel.tryLock());
    }
}
