package dev.inlay.internal.compose;

import dev.inlay.internal.config.ComposeMode;
import dev.inlay.internal.http.Body;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.load.LookupContext;
import dev.inlay.internal.proxy.LinkRewriter;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.internal.resolve.ResponseMetadata;
import io.netty.util.AsciiString;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Writes the headers of a composed response: those of the forwarded response that are still true, and the caching
 * headers that all its parts add up to.
 *
 * @param forwarded the headers of the service's response to the forwarded request
 */
record ComposedHeaders(RequestContext request, MultiMap forwarded, ResponseMetadata metadata, LookupContext lookups) {
    /** These headers described the service's bytes, and would be false of the composed ones. */
    private static final List<AsciiString> OUTDATED = Stream.of(
                    "Content-Length",
                    "Content-Encoding",
                    "Content-Range",
                    "Content-Location",
                    "Accept-Ranges",
                    "ETag",
                    "Last-Modified",
                    "Content-MD5",
                    "Digest",
                    "Content-Digest",
                    "Repr-Digest",
                    "Expires",
                    "Age",
                    "Vary")
            .map(AsciiString::cached)
            .toList();

    private static final String TARGETED = "-Cache-Control";

    /** With {@code compressible}, the body is long enough that its encoding depends on the request. */
    void writeTo(MultiMap headers, boolean compressible) {
        // Another handler on the router may have set this already.
        List<String> varied = headers.contains(HttpHeaders.VARY)
                ? Headers.tokens(Headers.joined(headers, HttpHeaders.VARY))
                : List.of();

        Headers.copyEndToEnd(forwarded, headers);
        OUTDATED.forEach(headers::remove);
        removeCacheOverrides(headers);
        new LinkRewriter(request).rewriteHeaders(headers);
        String type = forwarded.get(HttpHeaders.CONTENT_TYPE);
        if (ComposeMode.of(request.route().service()) == ComposeMode.ALWAYS) {
            headers.set(HttpHeaders.CONTENT_TYPE, "application/json");
        } else if (type.indexOf(';') >= 0) {
            headers.set(HttpHeaders.CONTENT_TYPE, Body.inUtf8(type));
        }

        if (lookups.stats().keys() == 0) {
            metadata.addForwarding(request.route().service(), false);
        }
        if (compressible) {
            metadata.varyBy("accept-encoding");
        }
        varied.forEach(metadata::varyBy);
        request.routed().headersRead().forEach(metadata::varyBy);
        metadata.writeHeaders(headers, request.clock().nanos());

        headers.add(
                "Server-Timing",
                "inlay;desc=\"calls=" + lookups.client().calls() + " hits="
                        + lookups.stats().hits() + "\"");
    }

    /** Removes the headers that a CDN or nginx obeys over {@code Cache-Control}, since they speak of one part alone. */
    static void removeCacheOverrides(MultiMap headers) {
        List<String> found = new ArrayList<>(0);
        headers.forEach((name, value) -> {
            if (name.regionMatches(true, name.length() - TARGETED.length(), TARGETED, 0, TARGETED.length())
                    || name.equalsIgnoreCase("Surrogate-Control")
                    || name.equalsIgnoreCase("Edge-Control")
                    || name.equalsIgnoreCase("X-Accel-Expires")) {
                found.add(name);
            }
        });
        found.forEach(headers::remove);
    }
}
