package dev.inlay.inclusion.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.journal.Journal;
import dev.inlay.inclusion.internal.journal.WriteState;
import dev.inlay.inclusion.internal.payload.CompoundBody;
import dev.inlay.inclusion.internal.payload.JsonObjects;
import dev.inlay.json.Json;
import dev.inlay.json.JsonWriter;
import dev.inlay.model.Route;
import dev.inlay.spi.Answer;
import dev.inlay.spi.Courier;
import dev.inlay.spi.Request;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * A caller's {@code Idempotency-Key}, which lets a repeated request get the first response again. The journal stores
 * only a digest of the key. A response may echo a credential, so it is encrypted with a secret that only the same
 * caller with the same key can reproduce.
 *
 * <p>A caller with a JWT has two identities: its claims, which a refresh keeps, and its raw token, which needs no
 * signing keys. The write is stored under the raw token that first used the key, just as without {@code caller.jwt},
 * and aliases in the journal lead there from the claims and from each later token.
 */
final class IdempotencyKey {
    /** The headers that are replayed. All others, above all {@code Set-Cookie}, belong to the first response only. */
    private static final Set<String> REPLAYED_HEADERS = Set.of(
            "location",
            "link",
            "content-type",
            "content-language",
            "access-control-allow-origin",
            "access-control-allow-credentials",
            "access-control-expose-headers");

    private final KeySecret secret;
    private final Journal.KeyDigests keyDigests;

    /** The request's parts are everything but the body that distinguishes it from other requests. */
    private IdempotencyKey(KeySecret secret, List<String> requestParts, Json body) {
        this.secret = secret;
        this.keyDigests = new Journal.KeyDigests(secret.digest(), secret.digest(requestParts, body.toBytes()));
    }

    /**
     * Returns the request's key, scoped to its caller, or nothing if the request has none. It fails if the journal is
     * needed and cannot be written.
     */
    static Future<Optional<IdempotencyKey>> of(
            Route route, Request request, List<String> tenant, Courier courier, Journal journal) {
        String key = request.header("Idempotency-Key");
        if (key == null || key.isBlank()) {
            return Future.succeededFuture(Optional.empty());
        }
        List<String> scope = new ArrayList<>(List.of(new TreeSet<>(route.hosts()).toString()));
        tenant.forEach(name -> scope.add(name + "=" + request.variables().get(name)));
        scope.add(key);
        List<String> requestParts = new ArrayList<>(List.of(
                request.method(),
                route.stripPrefix(),
                request.path(),
                request.query().toString()));
        requestParts.addAll(new TreeMap<>(request.variables()).values());
        Json body = requireNonNull(request.body());
        return secret(scope, courier, journal)
                .map(secret -> Optional.of(new IdempotencyKey(secret, requestParts, body)));
    }

    /** The raw token's alias is followed last, so the very same request always arrives at the same secret. */
    private static Future<KeySecret> secret(List<String> scope, Courier courier, Journal journal) {
        return courier.callerAliases().compose(callers -> {
            if (callers.isEmpty()) {
                return Future.succeededFuture(secret(courier.caller(), scope));
            }
            List<KeySecret> aliases =
                    callers.stream().map(caller -> secret(caller, scope)).toList();
            return journal.followAliases(
                            aliases, aliases.get(aliases.size() - 1).bytes())
                    .map(KeySecret::new);
        });
    }

    private static KeySecret secret(String caller, List<String> scope) {
        return KeySecret.of(Stream.concat(Stream.of(caller), scope.stream()).toList());
    }

    Journal.KeyDigests keyDigests() {
        return keyDigests;
    }

    /**
     * Returns the response for a request whose key an earlier write has used. A failure is given with the
     * outcome that the write has now.
     *
     * @throws Problem if the earlier write was a different request, or is still running
     */
    Answer replay(Journal.EarlierWrite earlier) {
        if (!earlier.fingerprint().equals(keyDigests.fingerprint())) {
            throw CompoundBody.rejection(422, "This Idempotency-Key was used with another method, URL or body");
        }
        if (earlier.state() == WriteState.RUNNING) {
            throw CompoundBody.rejection(409, "The request with this Idempotency-Key is still running; try again")
                    .withHeader("Retry-After", "1");
        }
        Answer first = earlier.response() == null
                ? new WriteFailure(502, "The gateway stopped in the middle of the write", null)
                        .response(earlier.id(), earlier.state())
                : decrypt(earlier.response().getBytes());
        Answer present = earlier.state() == WriteState.COMMITTED ? first : WriteFailure.restate(first, earlier.state());
        return present.withHeader("Idempotent-Replayed", "true");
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
        return Buffer.buffer(secret.encrypt(out.endObject().toBytes()));
    }

    private Answer decrypt(byte[] encrypted) {
        Json stored = Json.parse(secret.decrypt(encrypted));
        Map<String, String> headers = new LinkedHashMap<>();
        JsonObjects.of(stored.get("headers")).forEach((name, value) -> headers.put(name, value.text()));
        return new Answer(
                Integer.parseInt(JsonObjects.text(stored, "status")),
                headers,
                Json.parse(JsonObjects.text(stored, "body")),
                false);
    }
}
