package dev.inlay.internal.download;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.junit5.VertxExtension;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(VertxExtension.class)
class DownloaderTest {
    private static final int LIMIT = 20_000;
    private static final String TARGET = "/a%2Fb?q=a+b%20c&ids=1,2&flag&x=%2B&q=%7e;z";

    private Vertx vertx;

    @BeforeEach
    void useVertx(Vertx given) {
        vertx = given;
    }

    private String serve(Handler<HttpServerRequest> handler) {
        return "http://127.0.0.1:"
                + vertx.createHttpServer()
                        .requestHandler(handler)
                        .listen(0, "127.0.0.1")
                        .await()
                        .actualPort();
    }

    private Downloader.Response get(String url) {
        return new Downloader(vertx, LIMIT, Duration.ofMinutes(1))
                .get(URI.create(url), "*/*")
                .await();
    }

    @Test
    void aBodyMayBeExactlyAsLargeAsTheLimit() {
        String url = serve(request ->
                request.response().end("x".repeat(LIMIT + request.path().length() - 1)));
        assertThat(get(url).body()).hasSize(LIMIT);
        assertThatThrownBy(() -> get(url + "/1")).isInstanceOf(Downloader.TooLarge.class);
    }

    @Test
    void aBodyThatNeverEndsIsStoppedAtTheLimit() {
        Promise<Void> closed = Promise.promise();
        String url = serve(request -> {
            request.connection().closeHandler(closed::tryComplete);
            request.response().setChunked(true).write("x".repeat(2 * LIMIT));
        });
        assertThatThrownBy(() -> get(url)).isInstanceOf(Downloader.TooLarge.class);
        closed.future().await();
    }

    @Test
    void gzipIsNeitherRequestedNorInflatedWhetherCompleteOrTruncated() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (GZIPOutputStream gzip = new GZIPOutputStream(out)) {
            gzip.write(new byte[100 * LIMIT]);
        }
        for (byte[] sent : new byte[][] {out.toByteArray(), Arrays.copyOf(out.toByteArray(), 30)}) {
            Downloader.Response response = get(serve(request -> request.response()
                    .setStatusCode(request.headers().contains("Accept-Encoding") ? 400 : 200)
                    .putHeader("Content-Encoding", "gzip")
                    .end(Buffer.buffer(sent))));
            assertThat(response.status()).isEqualTo(200);
            assertThat(response.body()).isEqualTo(sent);
        }
    }

    @Test
    void aTruncatedBodyFails() {
        String url = serve(request -> request.response()
                .putHeader("Content-Length", "100")
                .write("part")
                .onComplete(written -> request.connection().close()));
        assertThatThrownBy(() -> get(url)).isInstanceOf(HttpClosedException.class);
    }

    @Test
    void theTargetIsSentAsWrittenAlsoAfterARedirect() {
        String echo = serve(request -> request.response().end(request.uri()));
        String moved = serve(request -> request.response()
                .setStatusCode(308)
                .putHeader("Location", echo + TARGET)
                .end("moved"));
        assertThat(get(echo + TARGET + "#fragment").body()).asString().isEqualTo(TARGET);
        assertThat(get(moved).body()).asString().isEqualTo(TARGET);
    }

    @Test
    void aRedirectLoopEndsWithItsLastResponse() {
        AtomicInteger calls = new AtomicInteger();
        String url = serve(request -> request.response()
                .setStatusCode(302)
                .putHeader("Location", "/" + calls.incrementAndGet())
                .end());
        assertThat(get(url).status()).isEqualTo(302);
        assertThat(calls).hasValue(6);
    }

    @Test
    void aRedirectNeverLeavesHttpsOrLeadsToAnotherProtocol() {
        URI secure = URI.create("https://localhost/a/b");
        assertThat(Downloader.redirectTarget(secure, "c")).hasToString("https://localhost/a/c");
        assertThat(Downloader.redirectTarget(secure, "http://localhost/")).isNull();
        assertThat(Downloader.redirectTarget(URI.create("http://localhost/"), "ftp://localhost/"))
                .isNull();
    }

    @Test
    void aFormIsEncodedAndSentWithItsHeadersAndFollowsNoRedirect() {
        AtomicInteger calls = new AtomicInteger();
        URI url = URI.create(serve(request -> request.body()
                .onSuccess(body -> request.response()
                        .setStatusCode(307)
                        .putHeader("Location", "/" + calls.incrementAndGet())
                        .end(request.getHeader("Authorization") + " " + request.getHeader("Content-Type") + " "
                                + body))));
        Downloader.Response response = new Downloader(vertx, LIMIT, Duration.ofMinutes(1))
                .postForm(url, Map.of("Authorization", "Basic x"), Map.of("scope", "a b&c=+"))
                .await();
        assertThat(response.status()).isEqualTo(307);
        assertThat(response.body())
                .asString()
                .isEqualTo("Basic x application/x-www-form-urlencoded scope=a+b%26c%3D%2B");
        assertThat(calls).hasValue(1);
    }

    @Test
    void theResponseToAFormHasTheSameLimit() {
        URI url = URI.create(serve(request -> request.response().end("x".repeat(LIMIT + 1))));
        assertThatThrownBy(() -> new Downloader(vertx, LIMIT, Duration.ofMinutes(1))
                        .postForm(url, Map.of(), Map.of())
                        .await())
                .isInstanceOf(Downloader.TooLarge.class);
    }

    @Test
    void aSilentServerTimesOut() {
        URI url = URI.create(serve(request -> {}));
        assertThatThrownBy(() -> new Downloader(vertx, LIMIT, Duration.ofMillis(50))
                        .get(url, "*/*")
                        .await())
                .isInstanceOf(TimeoutException.class);
    }
}
