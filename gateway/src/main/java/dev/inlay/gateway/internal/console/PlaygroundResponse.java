package dev.inlay.gateway.internal.console;

import static java.nio.charset.StandardCharsets.UTF_8;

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

/** The answer to a playground request, cut where it is too long or too slow to show. */
final class PlaygroundResponse {
    private static final int MAX_BYTES = 1024 * 1024;
    private static final Duration STREAM_PATIENCE = Duration.ofSeconds(2);
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final HttpClientResponse response;
    private final Buffer body = Buffer.buffer();
    private final Promise<JsonObject> shown = Promise.promise();

    PlaygroundResponse(HttpClientResponse response) {
        this.response = response;
    }

    Future<JsonObject> read(Vertx vertx) {
        Duration patience =
                Headers.mediaType(response.headers()).equals("text/event-stream") ? STREAM_PATIENCE : PATIENCE;
        long timer = vertx.setTimer(
                patience.toMillis(), id -> finish("The body was still open after " + patience.toSeconds() + " s"));
        response.handler(this::take);
        response.exceptionHandler(broken -> finish("The body broke off"));
        response.endHandler(end -> finish(null));
        return shown.future().onComplete(done -> vertx.cancelTimer(timer));
    }

    private void take(Buffer piece) {
        int room = MAX_BYTES - body.length();
        body.appendBuffer(piece, 0, Math.min(room, piece.length()));
        if (piece.length() > room) {
            finish("Only the first megabyte is shown");
        }
    }

    private void finish(@Nullable String cut) {
        if (shown.future().isComplete()) {
            return;
        }
        String text = body.toString(UTF_8);
        boolean readable = !response.headers().contains(HttpHeaders.CONTENT_ENCODING) && text.indexOf('\0') < 0;
        List<List<String>> headers = response.headers().entries().stream()
                .map(header -> List.of(header.getKey(), CredentialMask.header(header.getKey(), header.getValue())))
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
                cut));
    }
}
