import java.security.*;
import java.security.spec.*;
import java.util.*;
import javax.crypto.*;
import javax.crypto.spec.*;

/** Digests, ciphers, signatures and random numbers. */
public class CryptoUses extends Opened {
    final MessageDigest digest = MessageDigest.getInstance("SHA-256");
    final Mac mac = Mac.getInstance("HmacSHA256");
    final Cipher gcm = Cipher.getInstance("AES/GCM/NoPadding");
    final Cipher cbc = Cipher.getInstance("AES/CBC/PKCS5Padding");
    final SecureRandom random = new SecureRandom();
    final KeyPair pair = KeyPairGenerator.getInstance("EC").generateKeyPair();
    final Signature signature = Signature.getInstance("SHA256withECDSA");

    CryptoUses() throws GeneralSecurityException {
    }

    static String hex(byte[] bytes) {
        return HexFormat.of().formatHex(bytes, 0, 8);
    }

    @Override
    void use() throws Exception {
        byte[] message = Scratch.noise(100);
        SecretKey key = new SecretKeySpec(Scratch.noise(32), "AES");
        mac.init(key);
        Show.values("kept", hex(digest.digest(message)), hex(mac.doFinal(message)), random.nextInt(1));
        for (String name : List.of("MD5", "SHA-1", "sha-".concat("512"), "SHA3-256")) {
            Show.values(name, hex(MessageDigest.getInstance(name).digest(message)));
        }
        Show.thrown("unknown", () -> MessageDigest.getInstance("no" + message.length));

        byte[] nonce = new byte[16];
        random.nextBytes(nonce);
        roundTrip(gcm, key, new GCMParameterSpec(128, nonce));
        roundTrip(cbc, key, new IvParameterSpec(nonce));
        roundTrip(Cipher.getInstance("AES/GCM/NoPadding"), key, new GCMParameterSpec(128, nonce));
        roundTrip(Cipher.getInstance("AES/CTR/NoPadding"), KeyGenerator.getInstance("AES").generateKey(),
                new IvParameterSpec(nonce));

        sign(signature, pair);
        sign(Signature.getInstance("Ed25519"), KeyPairGenerator.getInstance("Ed25519").generateKeyPair());
        KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
        generator.initialize(512);
        KeyPair rsa = generator.generateKeyPair();
        sign(Signature.getInstance("SHA256withRSA"), rsa);

        KeySpec encoded = new X509EncodedKeySpec(pair.getPublic().getEncoded());
        KeySpec password = new PBEKeySpec("word".toCharArray(), message, 3, 128);
        Show.values("keys", KeyFactory.getInstance("EC").generatePublic(encoded).equals(pair.getPublic()),
                hex(SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256").generateSecret(password).getEncoded()),
                SecureRandom.getInstance("DRBG").nextInt(1), UUID.nameUUIDFromBytes(message),
                Security.getProvider("SUN").getName());
    }

    static void roundTrip(Cipher cipher, Key key, AlgorithmParameterSpec parameters) throws GeneralSecurityException {
        cipher.init(Cipher.ENCRYPT_MODE, key, parameters);
        byte[] sealed = cipher.doFinal("a reading".getBytes());
        cipher.init(Cipher.DECRYPT_MODE, key, parameters);
        Show.values(cipher.getAlgorithm(), sealed.length, new String(cipher.doFinal(sealed)));
    }

    static void sign(Signature with, KeyPair keys) throws GeneralSecurityException {
        with.initSign(keys.getPrivate());
        with.update(new byte[9]);
        byte[] signed = with.sign();
        with.initVerify(keys.getPublic());
        with.update(new byte[9]);
        Show.values(with.getAlgorithm(), with.verify(signed));
    }

    public static void main(String[] args) throws Exception {
        new CryptoUses().useTwice();
    }
}
