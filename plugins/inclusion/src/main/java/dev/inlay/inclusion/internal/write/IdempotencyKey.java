package dev.inlay.inclusion.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.journal.Journal;
import dev.inlay.inclusion.internal.payload.CompoundBody;
import dev.inlay.inclusion.internal.payload.JsonObjects;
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
 * A caller's {@code Idempotency-Key}, which lets a repeated request get the first response again. The journal stores
 * only a digest of the key. A response may echo a credential, so it is encrypted with a secret that only the same
 * caller with the same key can reproduce.
 */
final class IdempotencyKey {
    private static final int NONCE = 12;
    private static final int TAG_BITS = 128;
    private static final SecureRandom RANDOM = new SecureRandom();
    /** The headers that are replayed. All others, above all {@code Set-Cookie}, belong to the first response only. */
    private static final Set<String> REPLAYED_HEADERS = Set.of(
            "location",
            "link",
            "content-type",
            "content-language",
            "access-control-allow-origin",
            "access-control-allow-credentials",
            "access-control-expose-headers");

    private final byte[] secret;
    private final Journal.KeyDigests keyDigests;

    /**
     * Scopes a key to one caller.
     *
     * @param caller everything that distinguishes this caller from others
     * @param request everything but the body that distinguishes this request from others
     */
    IdempotencyKey(String key, List<String> caller, List<String> request, Json body) {
        List<String> scoped = new ArrayList<>(caller);
        scoped.add(key);
        secret = digest(new byte[0], scoped).digest();
        HexFormat hex = HexFormat.of();
        keyDigests = new Journal.KeyDigests(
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
        List<String> requestParts = new ArrayList<>(List.of(
                request.method(),
                route.stripPrefix(),
                request.path(),
                request.query().toString()));
        requestParts.addAll(new TreeMap<>(request.variables()).values());
        return new IdempotencyKey(key, caller, requestParts, requireNonNull(request.body()));
    }

    /** Each text is prefixed with its length, so that different lists never give the same input. */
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

    Journal.KeyDigests keyDigests() {
        return keyDigests;
    }

    /**
     * Returns the response for a request whose key an earlier write has used.
     *
     * @throws Problem if the earlier write was a different request, or is still running
     */
    Answer replay(Journal.EarlierWrite earlier) {
        if (!earlier.fingerprint().equals(keyDigests.fingerprint())) {
            throw CompoundBody.rejection(422, "This Idempotency-Key was used with another method, URL or body");
        }
        if (earlier.response() == null && earlier.owned()) {
            throw CompoundBody.rejection(409, "The request with this Idempotency-Key is still running; try again")
                    .withHeader("Retry-After", "1");
        }
        Answer first = earlier.response() == null
                ? new WriteFailure(502, "The gateway stopped in the middle of the write", null)
                        .response(earlier.id(), earlier.state())
                : decrypt(earlier.response().getBytes());
        return first.withHeader("Idempotent-Replayed", "true");
    }

    Buffer encrypt(Answer response) {
        JsonWriter out = new JsonWriter().beginObject();
        out.name("status").value(response.status()).name("headers").beginObject();
        response.headers().forEach((name, value) -> {
            if (REPLAYED_HEADERS.contains(name.toLowerCase(Locale.ROOT))) {
                out.name(name).value(value);
            }
        });
        // The body is stored as a string, because nesting it could exceed the parser's depth limit.
        out.endObject()
                .name("body")
                .value(new String(new JsonWriter().value(response.body()).toBytes(), UTF_8));
        byte[] nonce = new byte[NONCE];
        RANDOM.nextBytes(nonce);
        return Buffer.buffer(nonce)
                .appendBytes(crypt(Cipher.ENCRYPT_MODE, nonce, out.endObject().toBytes()));
    }

    private Answer decrypt(byte[] sealed) {
        Json stored = Json.parse(crypt(
                Cipher.DECRYPT_MODE, Arrays.copyOf(sealed, NONCE), Arrays.copyOfRange(sealed, NONCE, sealed.length)));
        Map<String, String> headers = new LinkedHashMap<>();
        JsonObjects.of(stored.get("headers")).forEach((name, value) -> headers.put(name, value.text()));
        return new Answer(
                Integer.parseInt(JsonObjects.text(stored, "status")),
                headers,
                Json.parse(JsonObjects.text(stored, "body")),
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
