import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.ByteBuffer;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.zip.Adler32;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/** Checksums, compression and jars. The compressed bytes are the compressor's choice, so they are not shown. */
public class Compression {
    static final byte[] DATA = Arrays.copyOf(Scratch.noise(40_000), 100_000);

    public static void main(String[] args) throws Exception {
        for (Checksum sum : new Checksum[] {new CRC32(), new Adler32(), new CRC32C()}) {
            sum.update(-1);
            sum.update(DATA, 5, 50_000);
            sum.update(direct(DATA).position(99_000));
            Show.values(sum.getClass().getSimpleName(), sum.getValue());
        }
        streams();
        buffers();
        dictionary();
        damage();
        try (Scratch scratch = new Scratch()) {
            jar(scratch.path("some.jar"));
        }
    }

    static ByteBuffer direct(byte[] bytes) {
        return ByteBuffer.allocateDirect(bytes.length).put(bytes).flip();
    }

    static void streams() throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed, true)) {
            out.write(DATA);
            out.flush();
            InputStream early = new GZIPInputStream(new ByteArrayInputStream(packed.toByteArray()));
            Show.values("flushed", Arrays.equals(DATA, early.readNBytes(DATA.length)));
        }
        InputStream in = new GZIPInputStream(new ByteArrayInputStream(packed.toByteArray()));
        Show.values("gzip", packed.size() < 45_000, in.read() == (DATA[0] & 0xff), in.readAllBytes().length);

        packed.reset();
        Deflater deflater = new Deflater(Deflater.NO_COMPRESSION);
        try (OutputStream out = new DeflaterOutputStream(packed, deflater)) {
            out.write(DATA, 0, 60_000);
            deflater.setLevel(Deflater.BEST_COMPRESSION);
            deflater.setStrategy(Deflater.FILTERED);
            out.write(DATA, 60_000, 40_000);
        }
        in = new InflaterInputStream(new ByteArrayInputStream(packed.toByteArray()));
        Show.values("retuned", Arrays.equals(DATA, in.readAllBytes()), deflater.getAdler(), deflater.getBytesRead());
    }

    static void buffers() throws DataFormatException {
        Deflater deflater = new Deflater(Deflater.BEST_SPEED, true);
        Inflater inflater = new Inflater(true);
        for (int kinds = 0; kinds < 4; kinds++) {
            ByteBuffer packed = kinds < 2 ? ByteBuffer.allocate(60_000) : ByteBuffer.allocateDirect(60_000);
            ByteBuffer plain = kinds % 2 == 0 ? ByteBuffer.allocate(100_000) : ByteBuffer.allocateDirect(100_000);
            deflater.setInput(plain.put(DATA).flip());
            deflater.finish();
            deflater.deflate(packed);
            inflater.setInput(packed.put(new byte[3]).flip());
            Show.values("in one call", deflater.finished(), inflater.inflate(plain.clear()), inflater.finished(),
                    inflater.getRemaining(), plain.flip().equals(ByteBuffer.wrap(DATA)));
            deflater.reset();
            inflater.reset();
        }
        inflater.end();
        Show.thrown("ended", inflater::getAdler);
    }

    static void dictionary() throws DataFormatException {
        byte[] words = "block chunk group area scope".getBytes();
        byte[] packed = new byte[100];
        Deflater deflater = new Deflater();
        deflater.setDictionary(words);
        deflater.setInput(words);
        deflater.finish();
        Inflater inflater = new Inflater();
        inflater.setInput(packed, 0, deflater.deflate(packed));
        byte[] plain = new byte[words.length];
        Show.values("wanted", inflater.inflate(plain), inflater.needsDictionary(), inflater.getAdler());
        Show.thrown("a wrong dictionary", () -> inflater.setDictionary(packed));
        inflater.setDictionary(direct(words));
        Show.values("given", inflater.inflate(plain), new String(plain), inflater.getAdler(), inflater.finished());
    }

    static void damage() {
        byte[][] inputs = {{1, 2, 3}, {0x78, 1, 7}, {0x78, 1, 1, 1, 0, 0, 0},
            {0x78, 1, 1, 1, 0, -2, -1, 9, 0, 0, 0, 0}};
        for (byte[] input : inputs) {
            Inflater inflater = new Inflater();
            inflater.setInput(input);
            Show.message("damaged", () -> inflater.inflate(new byte[10]));
            Show.values("written", inflater.getBytesWritten());
        }
        Show.thrown("a wrong level", () -> new Deflater(10));
    }

    static void jar(Path path) throws IOException {
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(path), new Manifest())) {
            out.putNextEntry(new JarEntry("folder/data"));
            out.write(DATA);
        }
        try (FileSystem zip = FileSystems.newFileSystem(path)) {
            Files.writeString(zip.getPath("added"), "text");
        }
        try (JarFile jar = new JarFile(path.toFile())) {
            jar.stream().forEach(entry -> Show.values(entry.getName(), entry.getSize(), entry.getCrc()));
        }
        try (URLClassLoader loader = new URLClassLoader(new URL[] {path.toUri().toURL()})) {
            Show.values("a resource", Arrays.equals(DATA, loader.getResourceAsStream("folder/data").readAllBytes()));
        }
    }
}
