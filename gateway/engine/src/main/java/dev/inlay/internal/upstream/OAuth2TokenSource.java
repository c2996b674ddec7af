package dev.inlay.internal.upstream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.download.Downloader;
import dev.inlay.json.Json;
import dev.inlay.json.MalformedJsonException;
import dev.inlay.model.Service;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gets a service's token by the client-credentials grant of RFC 6749, with {@code client_secret_basic}. */
final class OAuth2TokenSource implements TokenSource {
    private static final Logger LOG = LoggerFactory.getLogger(OAuth2TokenSource.class);

    private static final int MAX_BYTES = 256 * 1024;
    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    private static final Duration UNSTATED_LIFETIME = Duration.ofMinutes(5);
    /** Only these codes of an error response are shown, because any other text in it may repeat a secret. */
    private static final Set<String> ERROR_CODES = Set.of(
            "invalid_request",
            "invalid_client",
            "invalid_grant",
            "invalid_scope",
            "invalid_target",
            "unauthorized_client",
            "unsupported_grant_type",
            "access_denied");

    private final Service service;
    private final AuthSettings.OAuth2 settings;
    private final Downloader downloader;

    OAuth2TokenSource(Service service, AuthSettings.OAuth2 settings, Vertx vertx) {
        this.service = service;
        this.settings = settings;
        this.downloader = new Downloader(vertx, MAX_BYTES, TIMEOUT);
    }

    @Override
    public Future<Issued> fetch() {
        String client = encode(settings.clientId()) + ":" + encode(settings.clientSecret());
        Map<String, String> headers = Map.of(
                "Authorization",
                "Basic " + Base64.getEncoder().encodeToString(client.getBytes(UTF_8)),
                "Accept",
                "application/json");
        Map<String, String> form = new HashMap<>(Map.of("grant_type", "client_credentials"));
        if (!settings.scope().isEmpty()) {
            form.put("scope", settings.scope());
        }
        return downloader
                .postForm(settings.tokenUrl(), headers, form)
                .recover(cause -> Future.failedFuture(failure(describe(cause))))
                .map(this::read);
    }

    /** A space is sent as {@code %20}, which every decoder understands, and not as {@code +}. */
    private static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    private Issued read(Downloader.Response response) {
        Json body = parse(response.body());
        if (response.status() / 100 != 2) {
            String code = member(body, "error");
            throw failure("answered " + response.status() + (ERROR_CODES.contains(code) ? " (" + code + ")" : ""));
        }
        String token = member(body, "access_token");
        if (!BearerTokens.isValid(token)) {
            throw failure("sent no usable 'access_token'");
        }
        if (!member(body, "token_type").matches("(?i)bearer|")) {
            throw failure("sent a token whose 'token_type' is not Bearer");
        }
        Duration lifetime = lifetime(member(body, "expires_in"));
        // The last tenth is not used, so that a token does not expire on its way to the service.
        return new Issued(
                token,
                lifetime.multipliedBy(3).dividedBy(4),
                lifetime.multipliedBy(9).dividedBy(10));
    }

    /** Some providers send the number as a string, and some send 0 for a token that does not expire. */
    private static Duration lifetime(String seconds) {
        long millis = seconds.matches("\\d{1,9}(\\.\\d+)?") ? Math.round(Double.parseDouble(seconds) * 1000) : 0;
        return millis > 0 ? Duration.ofMillis(millis) : UNSTATED_LIFETIME;
    }

    private static @Nullable Json parse(byte[] body) {
        try {
            return Json.parse(new String(body, UTF_8).replace("\uFEFF", ""));
        } catch (MalformedJsonException notJson) {
            return null;
        }
    }

    /** Returns the text of a string or a number, and otherwise nothing. */
    private static String member(@Nullable Json body, String name) {
        Json value = body == null || !body.isObject() ? null : body.get(name);
        return value != null && (value.isString() || value.isNumber()) ? requireNonNullElse(value.text(), "") : "";
    }

    /** Only the kind of a failure is named, because its message may quote an address or a broken response. */
    private static String describe(Throwable cause) {
        if (cause instanceof TimeoutException) {
            return "did not respond in time";
        }
        return cause instanceof Downloader.TooLarge
                ? "sent a response that is too large"
                : "cannot be reached (" + cause.getClass().getSimpleName().replace("Annotated", "") + ")";
    }

    private AuthFailure failure(String what) {
        AuthFailure failure = AuthFailure.noToken(service, "its token endpoint " + what);
        LOG.warn("{}", failure.detail());
        return failure;
    }
}
