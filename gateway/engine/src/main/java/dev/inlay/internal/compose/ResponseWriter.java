package dev.inlay.internal.compose;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.http.Body;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.http.LinkHeader;
import dev.inlay.internal.limits.MemoryAccount;
import dev.inlay.internal.load.LookupContext;
import dev.inlay.internal.proxy.LinkRewriter;
import dev.inlay.internal.request.BodySender;
import dev.inlay.internal.request.BufferPool;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.internal.resolve.ResponseMetadata;
import dev.inlay.json.JsonWriter;
import dev.inlay.spi.Answer;
import io.netty.util.AsciiString;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** Turns an operation's answer into bytes and headers, and sends it. */
record ResponseWriter(
        RequestContext visit,
        Answer answer,
        @Nullable HttpClientResponse forwarded,
        ResponseMetadata parts,
        LookupContext fanout) {
    private static final int LEAST_TO_COMPRESS = 1024;
    /** A long query can make a large answer of small parts, with a thousand aliases for one field. */
    private static final int LONG_TARGET = 768;

    /** What described the service's bytes, and says nothing true of the composed ones. */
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
                    "Vary",
                    "Surrogate-Control",
                    "CDN-Cache-Control")
            .map(AsciiString::cached)
            .toList();

    private record Written(ByteBuffer bytes, String etag, boolean compressible, boolean gzipped) {}

    /** It fails, having sent nothing, if the body cannot be written. */
    Future<Void> send(long pageBytes) {
        long expected = pageBytes + parts.bytes() + 64;
        boolean gzip = answer.composed() && Headers.accepts(visit.http().headers(), "gzip");
        MemoryAccount memory = visit.memory();
        boolean quick = expected < (gzip ? Body.LARGE / 4 : Body.LARGE)
                && visit.http().uri().length() < LONG_TARGET;
        // After the loop's other ready sockets: under load, answers that leave together cost the kernel less.
        Promise<Void> turn = Promise.promise();
        visit.context().runOnContext(turn::complete);
        return turn.future().compose(come -> {
            byte[] scratch = BufferPool.take(expected, memory);
            JsonWriter out = new JsonWriter(scratch, memory::charge);
            Future<Written> written = quick
                    ? Future.succeededFuture(write(out, gzip, memory))
                    : visit.context().executeBlocking(() -> write(out, gzip, memory), false);
            return written.map(body -> {
                // An array that was outgrown is no longer counted, so it must not wait for a slow reader.
                if (out.size() <= scratch.length) {
                    visit.releaseWhenSent(scratch);
                } else {
                    BufferPool.giveBack(scratch);
                }
                deliver(body);
                return null;
            });
        });
    }

    private Written write(JsonWriter start, boolean gzip, MemoryAccount memory) {
        JsonWriter out = start.value(answer.body());
        boolean compressible = out.size() >= LEAST_TO_COMPRESS;
        return new Written(
                gzip && compressible ? gzip(out.view(), memory) : out.view(),
                etag(out),
                compressible,
                gzip && compressible);
    }

    /** Two checksums that the processor computes, and the length. It guards against accident, as a weak tag may. */
    private static String etag(JsonWriter out) {
        CRC32C one = new CRC32C();
        CRC32 two = new CRC32();
        one.update(out.view());
        two.update(out.view());
        return "W/\"" + Integer.toHexString(out.size()) + "-"
                + HexFormat.of().toHexDigits(one.getValue() << Integer.SIZE | two.getValue()) + "\"";
    }

    private static ByteBuffer gzip(ByteBuffer plain, MemoryAccount memory) {
        memory.charge(plain.remaining() / 2);
        ByteArrayOutputStream packed = new ByteArrayOutputStream(plain.remaining() / 4);
        try (OutputStream out = new FastGzip(packed)) {
            out.write(plain.array(), plain.arrayOffset(), plain.remaining());
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return ByteBuffer.wrap(packed.toByteArray());
    }

    private static final class FastGzip extends GZIPOutputStream {
        FastGzip(OutputStream out) throws IOException {
            super(out, 8192);
            def.setLevel(Deflater.BEST_SPEED);
        }
    }

    private void deliver(Written body) {
        if (visit.isOver()) {
            visit.end();
            return;
        }
        HttpServerResponse out = visit.http().response();
        MultiMap headers = out.headers();
        int status = answer.status() != 0
                ? answer.status()
                : requireNonNull(forwarded, "nothing was forwarded").statusCode();
        if (answer.composed()) {
            composedHeaders(headers, body);
        } else {
            headers.set(HttpHeaders.CONTENT_TYPE, "application/json").set(HttpHeaders.CACHE_CONTROL, "no-store");
        }
        List<String> otherLinks = answer.headers().containsKey("Link") ? headers.getAll("Link") : List.of();
        Headers.override(headers, answer.headers());
        otherLinks.forEach(header -> LinkHeader.withoutPaging(header).forEach(link -> headers.add("Link", link)));
        if (!answer.composed()) {
            new LinkRewriter(visit).rewriteHeaders(headers);
        }
        boolean unchanged = answer.composed() && !visit.routed().isWrite() && callerHas(body.etag);
        out.setStatusCode(unchanged ? 304 : status);
        new BodySender(visit).send(unchanged ? null : body.bytes);
    }

    private void composedHeaders(MultiMap headers, Written body) {
        // Another handler on the router may have set this already.
        List<String> varied = headers.contains(HttpHeaders.VARY)
                ? Headers.tokens(Headers.joined(headers, HttpHeaders.VARY))
                : List.of();
        MultiMap original = requireNonNull(forwarded, "nothing was forwarded").headers();
        Headers.copyEndToEnd(original, headers);
        OUTDATED.forEach(headers::remove);
        new LinkRewriter(visit).rewriteHeaders(headers);
        String type = original.get(HttpHeaders.CONTENT_TYPE);
        if (type.indexOf(';') >= 0) {
            headers.set(HttpHeaders.CONTENT_TYPE, Body.inUtf8(type));
        }
        if (body.gzipped) {
            headers.set(HttpHeaders.CONTENT_ENCODING, "gzip");
        }
        if (fanout.stats().keys() == 0) {
            parts.addForwarding(visit.route().service(), false);
        }
        if (body.compressible) {
            parts.varyBy("accept-encoding");
        }
        varied.forEach(parts::varyBy);
        visit.routed().headersRead().forEach(parts::varyBy);
        parts.writeHeaders(headers, visit.clock().nanos());
        headers.set(HttpHeaders.ETAG, body.etag);
        headers.add(
                "Server-Timing",
                "inlay;desc=\"calls=" + fanout.client().calls() + " hits="
                        + fanout.stats().hits() + "\"");
    }

    private boolean callerHas(String etag) {
        for (String tag : Headers.tokens(Headers.joined(visit.http().headers(), HttpHeaders.IF_NONE_MATCH))) {
            if (tag.equals("*") || tag.endsWith(etag.substring("W/".length()))) {
                return true;
            }
        }
        return false;
    }
}
