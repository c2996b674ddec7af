package dev.inlay.internal.download;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientAgent;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.ProxyOptions;
import io.vertx.ext.web.client.HttpRequest;
import io.vertx.ext.web.client.HttpResponse;
import io.vertx.ext.web.client.WebClient;
import io.vertx.ext.web.client.WebClientOptions;
import io.vertx.ext.web.codec.BodyCodec;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Downloads a URL into memory, within a size limit and a time limit. It is for calls that are off the request path.
 *
 * <p>It neither asks for compression nor decompresses, because the web client would inflate without a limit and would
 * accept a truncated gzip stream as complete. It follows redirects itself, so that none leads from HTTPS to HTTP.
 *
 * @param maxBytes the size of the largest body that is accepted
 * @param timeout the time for the whole download, including its redirects
 */
public record Downloader(Vertx vertx, int maxBytes, Duration timeout) {
    private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);
    private static final int MAX_REDIRECTS = 5;
    private static final int MAX_HEADER_BYTES = 384 * 1024;

    /** The last response of a download, whatever its status. */
    public static final class Response {
        private final int status;
        private final MultiMap headers;
        private final byte[] body;

        private Response(HttpResponse<?> response, byte[] body) {
            this.status = response.statusCode();
            this.headers = response.headers();
            this.body = body;
        }

        public int status() {
            return status;
        }

        public MultiMap headers() {
            return headers;
        }

        public byte[] body() {
            return body;
        }
    }

    /** The failure of a download whose body exceeds the size limit. */
    public static final class TooLarge extends IOException {
        private static final long serialVersionUID = 1L;

        TooLarge(int maxBytes) {
            super("the body is larger than " + maxBytes + " bytes");
        }
    }

    /**
     * Sends a GET with this {@code Accept} header. The path and query are sent exactly as they are written, and a user
     * name or password in the URL is not sent. The future fails with {@link TooLarge}, a {@code TimeoutException} or
     * the network's error.
     *
     * @throws IllegalArgumentException if the URL is not an HTTP or HTTPS URL with a host
     */
    public Future<Response> get(URI url, String accept) {
        return withClient(url, client -> get(client, url, accept, MAX_REDIRECTS));
    }

    /** Sends one GET with these headers, and follows no redirect. It fails and throws as {@link #get} does. */
    public Future<Response> getOnce(URI url, MultiMap headers) {
        return sendOnce(
                HttpMethod.GET, url, request -> request.putHeaders(headers).send());
    }

    /**
     * Sends a POST of a form with these headers, as a token endpoint expects it. It follows no redirect, so that the
     * credentials reach only this URL. It fails and throws as {@link #get} does.
     */
    public Future<Response> postForm(URI url, Map<String, String> headers, Map<String, String> form) {
        String encoded = form.entrySet().stream()
                .map(field ->
                        URLEncoder.encode(field.getKey(), UTF_8) + "=" + URLEncoder.encode(field.getValue(), UTF_8))
                .collect(Collectors.joining("&"));
        return sendOnce(HttpMethod.POST, url, request -> {
            request.putHeader("Content-Type", "application/x-www-form-urlencoded");
            headers.forEach(request::putHeader);
            return request.sendBuffer(Buffer.buffer(encoded));
        });
    }

    private Future<Response> sendOnce(
            HttpMethod method, URI url, Function<HttpRequest<Void>, Future<HttpResponse<Void>>> send) {
        return withClient(url, client -> {
            CappedBuffer body = new CappedBuffer(maxBytes);
            return body.failOnOverflow(send.apply(request(client, method, url, body))
                    .compose(response -> body.bytes().map(bytes -> new Response(response, bytes))));
        });
    }

    private Future<Response> withClient(URI url, Function<WebClient, Future<Response>> download) {
        if (!isHttp(url)) {
            throw new IllegalArgumentException("a download needs an HTTP or HTTPS URL with a host");
        }
        WebClientOptions options = new WebClientOptions()
                .setFollowRedirects(false)
                .setDecompressionSupported(false)
                .setMaxHeaderSize(MAX_HEADER_BYTES);
        // Each download has its own client, because closing the client is what stops a transfer at a limit.
        HttpClientAgent client = vertx.createHttpClient(options);
        return Future.succeededFuture(WebClient.wrap(client, options))
                .compose(download)
                .timeout(timeout.toMillis(), TimeUnit.MILLISECONDS)
                .eventually(client::close);
    }

    private Future<Response> get(WebClient client, URI url, String accept, int redirectsLeft) {
        CappedBuffer body = new CappedBuffer(maxBytes);
        Future<Response> download = request(client, HttpMethod.GET, url, body)
                .putHeader("Accept", accept)
                .send()
                .compose(response -> {
                    URI next = REDIRECTS.contains(response.statusCode()) && redirectsLeft > 0
                            ? redirectTarget(url, response.getHeader("Location"))
                            : null;
                    return next == null
                            ? body.bytes().map(bytes -> new Response(response, bytes))
                            : get(client, next, accept, redirectsLeft - 1);
                });
        return body.failOnOverflow(download);
    }

    private static HttpRequest<Void> request(WebClient client, HttpMethod method, URI url, CappedBuffer body) {
        return client.request(method, requestOptions(url))
                .followRedirects(false)
                .as(BodyCodec.pipe(body));
    }

    /** Returns where a redirect leads, or null if it must not be followed. */
    static @Nullable URI redirectTarget(URI from, @Nullable String location) {
        URI to = location == null ? null : from.resolve(location);
        return to != null && isHttp(to) && (isSecure(to) || !isSecure(from)) ? to : null;
    }

    /** The target is passed as one string, because the web client would encode separate parameters again. */
    private static RequestOptions requestOptions(URI url) {
        URI ascii = URI.create(url.toASCIIString());
        String path = ascii.getRawPath().isEmpty() ? "/" : ascii.getRawPath();
        return new RequestOptions()
                .setSsl(isSecure(url))
                .setHost(url.getHost())
                .setPort(url.getPort() >= 0 ? url.getPort() : isSecure(url) ? 443 : 80)
                .setURI(ascii.getRawQuery() == null ? path : path + "?" + ascii.getRawQuery())
                .setProxyOptions(proxy(url));
    }

    /** Returns the HTTP proxy that the JVM's settings, such as {@code https.proxyHost}, choose for this URL. */
    private static @Nullable ProxyOptions proxy(URI url) {
        Proxy proxy = ProxySelector.getDefault().select(url).get(0);
        return proxy.type() == Proxy.Type.HTTP && proxy.address() instanceof InetSocketAddress address
                ? new ProxyOptions().setHost(address.getHostString()).setPort(address.getPort())
                : null;
    }

    /** Reads a setting's URL. It returns null unless that can be downloaded, and has no user or password in it. */
    public static @Nullable URI parseUrl(String text) {
        try {
            URI url = new URI(text);
            return isHttp(url) && url.getRawUserInfo() == null && url.getPort() != 0 && url.getPort() <= 0xFFFF
                    ? url
                    : null;
        } catch (URISyntaxException malformed) {
            return null;
        }
    }

    /** Whether a URL can be downloaded: it is HTTP or HTTPS, and has a host. */
    public static boolean isHttp(URI url) {
        return url.getHost() != null && (isSecure(url) || "http".equalsIgnoreCase(url.getScheme()));
    }

    private static boolean isSecure(URI url) {
        return "https".equalsIgnoreCase(url.getScheme());
    }
}
