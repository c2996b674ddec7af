package dev.inlay.inclusion.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.journal.Journal;
import dev.inlay.inclusion.internal.payload.Attributes;
import dev.inlay.inclusion.internal.payload.CompoundBody;
import dev.inlay.json.Json;
import dev.inlay.json.JsonWriter;
import dev.inlay.model.Route;
import dev.inlay.spi.Answer;
import dev.inlay.spi.Courier;
import dev.inlay.spi.Request;
import io.vertx.core.buffer.Buffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * A caller's {@code Idempotency-Key}. The journal knows it by a digest. An answer may echo a credential, so it is stored
 * sealed, under a secret that only the same caller with the same key brings back.
 */
final class IdempotencyKey {
    private static final int NONCE = 12;
    private static final int TAG_BITS = 128;
    private static final SecureRandom RANDOM = new SecureRandom();
    /** The headers that are replayed. Any other, {@code Set-Cookie} above all, was for the first answer alone. */
    private static final Set<String> KEPT = Set.of(
            "location",
            "link",
            "content-type",
            "content-language",
            "access-control-allow-origin",
            "access-control-allow-credentials",
            "access-control-expose-headers");

    private final byte[] secret;
    private final Journal.Keyed keyed;

    /**
     * Takes a key, for one caller.
     *
     * @param caller all that tells the caller from another
     * @param request all that tells the request from another, but for its body
     */
    IdempotencyKey(String key, List<String> caller, List<String> request, Json body) {
        List<String> scoped = new ArrayList<>(caller);
        scoped.add(key);
        secret = digest(new byte[0], scoped).digest();
        HexFormat hex = HexFormat.of();
        keyed = new Journal.Keyed(
                hex.formatHex(digest(secret, List.of("key")).digest()),
                hex.formatHex(digest(secret, request).digest(body.toBytes())));
    }

    /** Returns the request's key, scoped to its caller, or null if the request has none. */
    static @Nullable IdempotencyKey of(Route route, Request request, List<String> tenant, Courier courier) {
        String key = request.header("Idempotency-Key");
        if (key == null || key.isBlank()) {
            return null;
        }
        List<String> caller = new ArrayList<>(List.of(courier.caller(), new TreeSet<>(route.hosts()).toString()));
        tenant.forEach(name -> caller.add(name + "=" + request.variables().get(name)));
        List<String> asked = new ArrayList<>(List.of(
                request.method(),
                route.stripPrefix(),
                request.path(),
                request.query().toString()));
        asked.addAll(new TreeMap<>(request.variables()).values());
        return new IdempotencyKey(key, caller, asked, requireNonNull(request.body()));
    }

    /** Each text is framed by its length, so no two sequences run together. */
    private static MessageDigest digest(byte[] salt, List<String> texts) {
        try {
            MessageDigest sha = MessageDigest.getInstance("SHA-256");
            sha.update(salt);
            texts.forEach(text -> sha.update((text.length() + ":" + text).getBytes(UTF_8)));
            return sha;
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    Journal.Keyed keyed() {
        return keyed;
    }

    /**
     * The answer for a request whose key stands for an earlier write.
     *
     * @throws Problem if that was another request, or still runs
     */
    Answer replay(Journal.Earlier earlier) {
        if (!earlier.fingerprint().equals(keyed.fingerprint())) {
            throw CompoundBody.refusal(422, "This Idempotency-Key was used with another method, URL or body");
        }
        if (earlier.answer() == null && earlier.owned()) {
            throw CompoundBody.refusal(409, "The request with this Idempotency-Key is still running; try again")
                    .withHeader("Retry-After", "1");
        }
        Answer first = earlier.answer() == null
                ? new WriteFailure(502, "The gateway stopped in the middle of the write", null)
                        .answer(earlier.id(), earlier.state())
                : open(earlier.answer().getBytes());
        return first.withHeader("Idempotent-Replayed", "true");
    }

    Buffer seal(Answer answer) {
        JsonWriter out = new JsonWriter().beginObject();
        out.name("status").value(answer.status()).name("headers").beginObject();
        answer.headers().forEach((name, value) -> {
            if (KEPT.contains(name.toLowerCase(Locale.ROOT))) {
                out.name(name).value(value);
            }
        });
        // As text, since a body may be as deep as JSON is read.
        out.endObject()
                .name("body")
                .value(new String(new JsonWriter().value(answer.body()).toBytes(), UTF_8));
        byte[] nonce = new byte[NONCE];
        RANDOM.nextBytes(nonce);
        return Buffer.buffer(nonce)
                .appendBytes(crypt(Cipher.ENCRYPT_MODE, nonce, out.endObject().toBytes()));
    }

    private Answer open(byte[] sealed) {
        Json stored = Json.parse(crypt(
                Cipher.DECRYPT_MODE, Arrays.copyOf(sealed, NONCE), Arrays.copyOfRange(sealed, NONCE, sealed.length)));
        Map<String, String> headers = new LinkedHashMap<>();
        Attributes.of(stored.get("headers")).forEach((name, value) -> headers.put(name, value.text()));
        return new Answer(
                Integer.parseInt(Attributes.text(stored, "status")),
                headers,
                Json.parse(Attributes.text(stored, "body")),
                false);
    }

    private byte[] crypt(int mode, byte[] nonce, byte[] bytes) {
        try {
            Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
            cipher.init(mode, new SecretKeySpec(secret, "AES"), new GCMParameterSpec(TAG_BITS, nonce));
            return cipher.doFinal(bytes);
        } catch (GeneralSecurityException damaged) {
            throw new IllegalStateException("an answer in the journal is damaged", damaged);
        }
    }
}
