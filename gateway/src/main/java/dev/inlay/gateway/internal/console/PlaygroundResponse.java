package dev.inlay.gateway.internal.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inlay.internal.config.SecretMask;
import dev.inlay.internal.http.Headers;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the response to a playground request for display, and truncates a body that is too long or too slow. */
final class PlaygroundResponse {
    private static final int MAX_BYTES = 1024 * 1024;
    private static final Duration STREAM_TIMEOUT = Duration.ofSeconds(2);
    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    private final HttpClientResponse response;
    private final SecretMask secrets;
    private final Buffer body = Buffer.buffer();
    private final Promise<JsonObject> shown = Promise.promise();

    PlaygroundResponse(HttpClientResponse response, SecretMask secrets) {
        this.secrets = secrets;
        this.response = response;
    }

    Future<JsonObject> read(Vertx vertx) {
        Duration timeout = Headers.mediaType(response.headers()).equals("text/event-stream") ? STREAM_TIMEOUT : TIMEOUT;
        long timer = vertx.setTimer(
                timeout.toMillis(), id -> finish("The body was still open after " + timeout.toSeconds() + " s"));
        response.handler(this::append);
        response.exceptionHandler(broken -> finish("The body broke off"));
        response.endHandler(end -> finish(null));
        return shown.future().onComplete(done -> vertx.cancelTimer(timer));
    }

    private void append(Buffer chunk) {
        int remaining = MAX_BYTES - body.length();
        body.appendBuffer(chunk, 0, Math.min(remaining, chunk.length()));
        if (chunk.length() > remaining) {
            finish("Only the first megabyte is shown");
        }
    }

    private void finish(@Nullable String truncation) {
        if (shown.future().isComplete()) {
            return;
        }
        String text = body.toString(UTF_8);
        boolean readable = !response.headers().contains(HttpHeaders.CONTENT_ENCODING) && text.indexOf('\0') < 0;
        List<List<String>> headers = response.headers().entries().stream()
                .map(header -> List.of(
                        header.getKey(), CredentialMask.header(header.getKey(), secrets.hide(header.getValue()))))
                .toList();
        shown.complete(JsonObject.of(
                "status",
                response.statusCode(),
                "headers",
                headers,
                "body",
                readable ? text : null,
                "bytes",
                body.length(),
                "cut",
                truncation));
    }
}
