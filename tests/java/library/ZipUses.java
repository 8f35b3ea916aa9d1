import java.io.*;
import java.net.*;
import java.nio.file.*;
import java.util.Base64;
import java.util.jar.*;
import java.util.zip.*;

/** Compressed streams, zip files and jars. */
public class ZipUses extends Opened {
    final Scratch scratch = new Scratch();
    final File archive = pack("kept.jar");
    final ZipFile zip = new ZipFile(archive);
    final OutputStream gzip = new GZIPOutputStream(Files.newOutputStream(scratch.path("log.gz")), true);
    final InputStream gunzip = new GZIPInputStream(Files.newInputStream(scratch.path("log.gz")));
    final ZipOutputStream entries = new ZipOutputStream(new ByteArrayOutputStream(1));
    int entryCount;
    final Deflater deflater = new Deflater();
    final Inflater inflater = new Inflater();

    ZipUses() throws IOException {
    }

    File pack(String name) throws IOException {
        File file = scratch.path(name).toFile();
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
        try (JarOutputStream out = new JarOutputStream(new FileOutputStream(file), manifest)) {
            out.putNextEntry(new ZipEntry("entry"));
            out.write("packed".getBytes());
        }
        return file;
    }

    @Override
    void use() throws Exception {
        gzip.write("a record".getBytes());
        gzip.flush();
        Show.values("gzip", new String(gunzip.readNBytes(8)));

        entries.putNextEntry(new ZipEntry("entry" + entryCount++));
        entries.write(Scratch.noise(100));
        entries.closeEntry();

        byte[] packed = new byte[64];
        byte[] unpacked = new byte[64];
        deflater.reset();
        deflater.setInput("raw raw raw".getBytes());
        deflater.finish();
        inflater.reset();
        inflater.setInput(packed, 0, deflater.deflate(packed));
        Show.values("raw", new String(unpacked, 0, inflater.inflate(unpacked)));

        read(zip);
        try (JarFile again = new JarFile(archive); JarFile fresh = new JarFile(pack("fresh.jar"))) {
            read(again);
            read(fresh);
            Show.values("manifest", fresh.getManifest().getMainAttributes().getValue("Manifest-Version"));
        }
        for (boolean isCached : new boolean[] {true, false}) {
            URLConnection connection = new URL("jar:" + archive.toURI() + "!/entry").openConnection();
            connection.setUseCaches(isCached);
            try (InputStream in = connection.getInputStream()) {
                Show.values("by URL", in.read());
            }
        }
        try (java.nio.file.FileSystem mounted = FileSystems.newFileSystem(archive.toPath())) {
            Show.values("mounted", Files.readString(mounted.getPath("entry")));
        }
        try (ZipInputStream in = new ZipInputStream(new FileInputStream(archive))) {
            Show.values("first", in.getNextEntry().getName());
        }

        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(Base64.getEncoder().wrap(bytes))) {
            out.write(new byte[1000]);
        }
        InputStream encoded = Base64.getDecoder().wrap(new ByteArrayInputStream(bytes.toByteArray()));
        Show.values("round trip", new GZIPInputStream(encoded).readAllBytes().length);
    }

    static void read(ZipFile file) throws IOException {
        try (InputStream in = file.getInputStream(file.getEntry("entry"))) {
            Show.values("entry", new String(in.readAllBytes()), file.stream().count());
        }
    }

    @Override
    void close() throws IOException {
        zip.close();
        entries.close();
        gzip.close();
        gunzip.close();
        scratch.close();
    }

    public static void main(String[] args) throws Exception {
        new ZipUses().useTwice();
    }
}
