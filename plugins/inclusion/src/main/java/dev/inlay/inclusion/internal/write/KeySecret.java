package dev.inlay.inclusion.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inlay.inclusion.internal.journal.Journal;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * The secret that only one caller with one {@code Idempotency-Key} can reproduce. It makes the digests under which the
 * journal stores the key, and encrypts what is stored with it. Journals hold its results, so they must stay the same
 * from release to release.
 */
final class KeySecret implements Journal.KeyAlias {
    private static final int NONCE = 12;
    private static final int TAG_BITS = 128;
    private static final SecureRandom RANDOM = new SecureRandom();

    private final byte[] secret;

    KeySecret(byte[] secret) {
        this.secret = secret;
    }

    static KeySecret of(List<String> texts) {
        return new KeySecret(sha256(new byte[0], texts).digest());
    }

    /** Each text is prefixed with its length, so that different lists never give the same input. */
    private static MessageDigest sha256(byte[] salt, List<String> texts) {
        try {
            MessageDigest sha = MessageDigest.getInstance("SHA-256");
            sha.update(salt);
            texts.forEach(text -> sha.update((text.length() + ":" + text).getBytes(UTF_8)));
            return sha;
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    byte[] bytes() {
        return secret;
    }

    @Override
    public String digest() {
        return digest(List.of("key"), new byte[0]);
    }

    /** Returns a digest of texts and a body, which tells nothing of them to someone who lacks the secret. */
    String digest(List<String> texts, byte[] body) {
        return HexFormat.of().formatHex(sha256(secret, texts).digest(body));
    }

    @Override
    public byte[] encrypt(byte[] plain) {
        byte[] nonce = new byte[NONCE];
        RANDOM.nextBytes(nonce);
        byte[] encrypted = crypt(Cipher.ENCRYPT_MODE, nonce, plain);
        byte[] stored = Arrays.copyOf(nonce, NONCE + encrypted.length);
        System.arraycopy(encrypted, 0, stored, NONCE, encrypted.length);
        return stored;
    }

    @Override
    public byte[] decrypt(byte[] stored) {
        return crypt(
                Cipher.DECRYPT_MODE, Arrays.copyOf(stored, NONCE), Arrays.copyOfRange(stored, NONCE, stored.length));
    }

    private byte[] crypt(int mode, byte[] nonce, byte[] bytes) {
        try {
            Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
            cipher.init(mode, new SecretKeySpec(secret, "AES"), new GCMParameterSpec(TAG_BITS, nonce));
            return cipher.doFinal(bytes);
        } catch (GeneralSecurityException damaged) {
            throw new IllegalStateException("an encrypted value in the journal is damaged", damaged);
        }
    }
}
