package dev.inlay.internal.cache;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.http.Freshness;
import dev.inlay.internal.http.Headers;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.json.MalformedJsonException;
import io.vertx.core.buffer.Buffer;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts one caller's cache entries for the remote cache, and decrypts them. Rows may hold secrets, so the key is
 * derived from the scope, and only a request with the same credentials can read them. The version and the slot's name
 * are authenticated with them.
 */
final class EntryCipher {
    private static final String FORMAT = "AES/GCM/NoPadding";
    private static final int NONCE_BYTES = 12;
    private static final int TAG_BITS = 128;
    private static final SecureRandom NONCES = new SecureRandom();

    private final String scope;
    private @Nullable SecretKeySpec secret;
    private @Nullable Cipher cipher;

    EntryCipher(Digest scope) {
        this.scope = scope.toString();
    }

    /** The name of a key's slot, from which neither the key nor the scope can be read. */
    Digest name(Key key) {
        return Digest.of(List.of("slot", scope, new String(key.toBytes(), ISO_8859_1)));
    }

    /** Times are written as distances from the entry's end, since replicas share no clock. */
    RemoteCache.Content encrypt(Digest name, String version, CacheEntry entry, long now) {
        ByteArrayOutputStream plain = new ByteArrayOutputStream();
        byte[] nonce = new byte[NONCE_BYTES];
        NONCES.nextBytes(nonce);
        try (DataOutputStream out = new DataOutputStream(plain)) {
            out.writeLong(entry.keptUntil() - entry.freshUntil());
            write(requireNonNull(entry.found().freshness()), entry.keptUntil(), out);
            write(requireNonNullElse(entry.found().etag(), "").getBytes(UTF_8), out);
            out.writeInt(entry.found().rows().size());
            for (Json row : entry.found().rows()) {
                write(row.toBytes(), out);
            }
            byte[] encrypted = cipher(Cipher.ENCRYPT_MODE, nonce, name, version).doFinal(plain.toByteArray());
            return new RemoteCache.Content(
                    version,
                    Buffer.buffer(NONCE_BYTES + encrypted.length)
                            .appendBytes(nonce)
                            .appendBytes(encrypted),
                    TimeUnit.NANOSECONDS.toMillis(entry.keptUntil() - now));
        } catch (IOException | GeneralSecurityException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /** The entry as it stood when it was read, or null if the slot holds nothing that was encrypted for it. */
    RemoteCacheRead.@Nullable Stored decrypt(Digest name, RemoteCache.Content content, long askedAt) {
        if (content.value().length() < NONCE_BYTES + TAG_BITS / Byte.SIZE) {
            return null;
        }
        byte[] value = content.value().getBytes();
        long keptUntil = askedAt + TimeUnit.MILLISECONDS.toNanos(content.millis());
        try {
            DataInputStream in = new DataInputStream(
                    new ByteArrayInputStream(cipher(Cipher.DECRYPT_MODE, value, name, content.version())
                            .doFinal(value, NONCE_BYTES, value.length - NONCE_BYTES)));
            long freshUntil = keptUntil - in.readLong();
            Freshness freshness = freshness(in, keptUntil);
            String etag = new String(bytes(in), UTF_8);
            List<Json> rows = new ArrayList<>();
            for (int left = in.readInt(); left > 0; left--) {
                rows.add(Json.parse(bytes(in)));
            }
            LookupResult found = LookupResult.of(rows, freshness).withEtag(etag.isEmpty() ? null : etag);
            return new RemoteCacheRead.Stored(found.compact(), freshUntil);
        } catch (IOException | GeneralSecurityException | MalformedJsonException | IllegalArgumentException foreign) {
            return null;
        }
    }

    private Cipher cipher(int mode, byte[] nonce, Digest name, String version) throws GeneralSecurityException {
        if (cipher == null) {
            cipher = Cipher.getInstance(FORMAT);
            secret = new SecretKeySpec(Digest.of(List.of("secret", scope)).toBytes(), "AES");
        }
        cipher.init(mode, secret, new GCMParameterSpec(TAG_BITS, nonce, 0, NONCE_BYTES));
        cipher.updateAAD(name.toBytes());
        cipher.updateAAD(version.getBytes(UTF_8));
        return cipher;
    }

    private static void write(Freshness freshness, long end, DataOutputStream out) throws IOException {
        out.writeBoolean(freshness.noStore());
        out.writeBoolean(freshness.noCache());
        out.writeBoolean(freshness.isPrivate());
        out.writeBoolean(freshness.isPublic());
        out.writeBoolean(freshness.mustRevalidate());
        out.writeLong(freshness.maxAge());
        out.writeLong(freshness.sharedMaxAge());
        out.writeLong(end - freshness.bornAt());
        write(String.join(",", freshness.vary()).getBytes(UTF_8), out);
    }

    private static Freshness freshness(DataInputStream in, long end) throws IOException {
        return new Freshness(
                in.readBoolean(),
                in.readBoolean(),
                in.readBoolean(),
                in.readBoolean(),
                in.readBoolean(),
                in.readLong(),
                in.readLong(),
                end - in.readLong(),
                Headers.tokens(new String(bytes(in), UTF_8)));
    }

    private static void write(byte[] bytes, DataOutputStream out) throws IOException {
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    private static byte[] bytes(DataInputStream in) throws IOException {
        return in.readNBytes(in.readInt());
    }
}
