import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigInteger;
import java.nio.BufferOverflowException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Random;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** The library's methods that the VM has its own code for, at sizes on both sides of a word, a block and a step. */
public class HotLibrary {
    static final int[] SIZES = {0, 1, 7, 8, 9, 15, 16, 17, 63, 64, 65, 1023, 1040, 16383, 16384, 16400, 33001};
    static final Random RANDOM = new Random(5);
    static long hash;

    public static void main(String[] args) throws Exception {
        for (int size : SIZES) strings(size);
        report("strings");
        for (int size : SIZES) digests(size);
        report("digests");
        for (String mode : new String[] {"CTR/NoPadding", "CBC/PKCS5Padding", "ECB/PKCS5Padding", "GCM/NoPadding"}) {
            for (int size : SIZES) cipher(mode, size);
            report(mode);
        }
        for (int bits : new int[] {33, 64, 65, 96, 521, 1024}) integers(bits);
        report("integers");
        for (int round = 0; round < 30; round++) functions();
        for (int i = 0; i < 100_000; i++) note(Double.hashCode(Math.pow(1.0 / i, 0.5)));
        for (int i = 0; i < 100_000; i++) note(Double.hashCode(Math.pow(1.0 / i, 2)));
        report("functions");
        for (int i = 0; i < 60_000; i++) concatenate(i);
        report("concatenation");
        for (int round = 0; round < 300; round++) {
            ByteBuffer buffer = round % 3 == 0 ? ByteBuffer.allocateDirect(4000) : ByteBuffer.allocate(4000);
            positions(buffer, round % 50 == 49 ? buffer : ByteBuffer.allocate(4000), 4000 - round % 7);
        }
        report("positions");
    }

    /** Each turn moves a position on. The two buffers may be one, and the last turn may not fit. */
    static void positions(ByteBuffer from, ByteBuffer to, int limit) {
        from.limit(limit);
        try {
            while (from.hasRemaining()) from.putInt(from.position() * 31);
        } catch (BufferOverflowException full) {
            note(from.position());
        }
        from.flip();
        while (from.remaining() >= 8) to.putInt(from.getInt() + to.position());
        note(from.position() + to.flip().hashCode());
    }

    /** Most results are short and Latin-1, and the others have each reason not to be. */
    static void concatenate(int i) {
        Object[] objects = {"", "caf\u00e9", "x".repeat(i % 230), "\u20ac", null, i};
        Object object = objects[i % 16 < objects.length ? i % 16 : 1];
        String text = "<" + (byte) i + (i * -77_777_777_777_777L) + object + (char) (i % 300) + (short) i + -i + ">";
        note(text.hashCode());
        note(text.equals(new String(text.toCharArray())) ? text.length() : -1);
        note(("\u20ac" + i + (i % 2 == 0) + i / 4f).hashCode());
    }

    static void note(long value) {
        hash = hash * 31 + value;
    }

    static void report(String name) {
        System.out.println(name + " " + hash);
        hash = 0;
    }

    static byte[] bytes(int size) {
        byte[] bytes = new byte[size];
        RANDOM.nextBytes(bytes);
        return bytes;
    }

    static void strings(int size) {
        char[] chars = new char[size];
        for (int i = 0; i < size; i++) chars[i] = (char) ('a' + RANDOM.nextInt(3));
        String plain = new String(chars);
        for (char odd : new char[] {'z', '\u0080', '\u00ff', '\u0100', '\u8061'}) {
            char[] changed = chars.clone();
            int at = size == 0 ? 0 : RANDOM.nextBoolean() ? size - 1 : RANDOM.nextInt(size);
            if (size > 0) changed[at] = odd;
            String text = new String(changed);

            note(text.hashCode());
            note(text.equals(plain) ? 1 : text.equals(new String(changed)) ? 2 : 3);
            note(text.compareTo(plain) + 3L * plain.compareTo(text) + text.compareTo(text.substring(0, size / 2)));
            note((text + '\u0200').compareTo(plain + '\u0201'));
            note(text.indexOf(odd) + 3L * text.indexOf(odd, at + 1) + 7L * text.indexOf('c', size / 3));
            note(text.indexOf(text.substring(Math.max(0, at - 3))) + 3L * plain.indexOf("abcabc", size / 5));
            note(Arrays.hashCode(text.toCharArray()));
            note(new String(text.getBytes(UTF_8), UTF_8).substring(Math.min(size, 3)).hashCode());
            for (var charset : Arrays.asList(US_ASCII, ISO_8859_1, UTF_8)) {
                ByteBuffer encoded = ByteBuffer.allocate(3 * size);
                note(charset.newEncoder().encode(CharBuffer.wrap(changed), encoded, true).toString().hashCode());
                note(encoded.flip().hashCode());
            }
        }
    }

    static void digests(int size) throws Exception {
        for (String name : new String[] {"SHA-1", "SHA-224", "SHA-256", "SHA-384", "SHA-512"}) {
            MessageDigest digest = MessageDigest.getInstance(name);
            digest.update(bytes(size + 3), 3, size);
            note(Arrays.hashCode(digest.digest(bytes(size % 100))));
        }
    }

    static void cipher(String mode, int size) throws Exception {
        SecretKeySpec key = new SecretKeySpec(bytes(16 + 8 * RANDOM.nextInt(3)), "AES");
        // A counter that is about to carry through all its bytes.
        byte[] start = bytes(16);
        Arrays.fill(start, 0, 15, (byte) -1);
        var parameters = mode.startsWith("GCM") ? new GCMParameterSpec(128, start) : new IvParameterSpec(start);
        Cipher cipher = Cipher.getInstance("AES/" + mode);

        byte[] message = bytes(size);
        byte[] data = message;
        for (int direction : new int[] {Cipher.ENCRYPT_MODE, Cipher.DECRYPT_MODE}) {
            cipher.init(direction, key, mode.startsWith("ECB") ? null : parameters);
            byte[] result = new byte[cipher.getOutputSize(data.length)];
            int part = Math.min(data.length, 21);
            int length = cipher.update(data, 0, part, result);
            length += cipher.doFinal(data, part, data.length - part, result, length);
            data = Arrays.copyOf(result, length);
            note(Arrays.hashCode(data));
        }
        if (!Arrays.equals(data, message)) throw new AssertionError(mode + " of " + size);
    }

    static void integers(int bits) {
        BigInteger ones = BigInteger.ONE.shiftLeft(bits).subtract(BigInteger.ONE);
        for (BigInteger modulus : new BigInteger[] {ones, new BigInteger(bits, RANDOM).setBit(0)}) {
            for (BigInteger value : new BigInteger[] {ones.subtract(BigInteger.TWO), new BigInteger(bits, RANDOM)}) {
                note(value.modPow(BigInteger.valueOf(0x1234567), modulus).hashCode());
                note(value.multiply(modulus).multiply(value).hashCode() + value.pow(5).hashCode());
            }
        }
    }

    /** Only what is exact, or does not depend on the last place. */
    static void functions() {
        double[] values = {0.0, -0.0, 0.5, -0.5, 1, -1, 1.5, 2.5, 1e18, Double.NaN, 1 / 0.0, -1 / 0.0};
        for (double x : values) {
            for (double y : values) {
                double[] results = {
                    Math.floor(x), Math.ceil(x), Math.rint(x), Math.abs(x), Math.min(x, y), Math.max(x, y),
                    Math.min((float) x, (float) y), Math.fma(x, y, 0.1), (float) Math.pow(x, y), (float) Math.exp(x),
                    (float) Math.log(x), (float) Math.log10(x), (float) Math.sin(x), (float) Math.cos(x),
                    (float) Math.tan(x),
                };
                note(Arrays.hashCode(results));
                note(Math.multiplyHigh((long) (x * 1e18), (long) y) + Math.abs((long) x) + Math.abs((int) y));
            }
        }
    }
}
