package dev.inlay.gateway.internal.importer;

import dev.inlay.internal.download.Downloader;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.concurrent.TimeoutException;

/** Downloads an OpenAPI document for {@code inlay import}, and explains a failure in one line. It blocks. */
final class DocumentDownloader {
    private static final int MAX_BYTES = 256 << 20;
    private static final int TIMEOUT_SECONDS = 60;

    private DocumentDownloader() {}

    static byte[] download(URI url, String displayName) {
        Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
        try {
            Downloader.Response response = new Downloader(vertx, MAX_BYTES, Duration.ofSeconds(TIMEOUT_SECONDS))
                    .get(url, "application/json, application/yaml, */*")
                    .recover(failure -> Future.failedFuture(new InvalidDocument(displayName, explain(failure))))
                    .await();
            int status = response.status();
            if (status / 100 != 2) {
                throw new InvalidDocument(
                        displayName,
                        "the server answered " + status
                                + (status == 401 || status == 403
                                        ? "; download it with your credentials, and import the file"
                                        : ""));
            }
            return response.body();
        } finally {
            vertx.close().await();
        }
    }

    private static String explain(Throwable failure) {
        if (failure instanceof TimeoutException) {
            return "cannot be fetched within " + TIMEOUT_SECONDS + " seconds";
        }
        if (failure instanceof Downloader.TooLarge) {
            return "cannot be fetched: it is larger than 256MB";
        }
        boolean unreachable = failure instanceof ConnectException
                || failure instanceof NoRouteToHostException
                || failure instanceof UnknownHostException;
        return "cannot be fetched: " + (unreachable ? "no connection to its host" : failure.getMessage());
    }
}
