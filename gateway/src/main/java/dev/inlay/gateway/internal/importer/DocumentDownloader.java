package dev.inlay.gateway.internal.importer;

import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayOutputStream;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodySubscribers;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Fetches a document whose URL the user named. */
final class DocumentDownloader {
    private static final int MAX_BYTES = 256 << 20;
    private static final int SECONDS = 60;

    private DocumentDownloader() {}

    static byte[] of(URI url, String shown) {
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        CompletableFuture<HttpResponse<Void>> answer = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .followRedirects(HttpClient.Redirect.NORMAL)
                .build()
                .sendAsync(
                        HttpRequest.newBuilder(url)
                                .header("Accept", "application/json, application/yaml, */*")
                                .build(),
                        head -> BodySubscribers.ofByteArrayConsumer(piece -> piece.ifPresent(bytes -> {
                            if (body.size() + bytes.length > MAX_BYTES) {
                                throw new IllegalStateException("it is larger than 256MB");
                            }
                            body.writeBytes(bytes);
                        })));
        try {
            int status = answer.get(SECONDS, TimeUnit.SECONDS).statusCode();
            if (status / 100 != 2) {
                throw new InvalidDocument(
                        shown,
                        "the server answered " + status
                                + (status == 401 || status == 403
                                        ? "; download it with your credentials, and import the file"
                                        : ""));
            }
            return body.toByteArray();
        } catch (ExecutionException failure) {
            Throwable cause = requireNonNullElse(failure.getCause(), failure);
            throw new InvalidDocument(
                    shown,
                    "cannot be fetched: "
                            + (cause instanceof ConnectException ? "no connection to its host" : cause.getMessage()));
        } catch (TimeoutException late) {
            throw new InvalidDocument(shown, "cannot be fetched within " + SECONDS + " seconds");
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            throw new InvalidDocument(shown, "the download was interrupted");
        } finally {
            answer.cancel(true);
        }
    }
}
