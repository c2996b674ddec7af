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
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns an operation's answer into bytes and headers, and sends it. */
record ResponseWriter(
        RequestContext visit,
        Answer answer,
        @Nullable HttpClientResponse forwarded,
        ResponseMetadata parts,
        LookupContext fanout) {

    /** A long query can make a large answer of small parts, with a thousand aliases for one field. */
    private static final int LONG_TARGET = 768;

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
        boolean compressible = out.size() >= Compression.MIN_BYTES;
        return new Written(
                gzip && compressible ? Compression.gzip(out.view(), memory) : out.view(),
                ETags.of(out),
                compressible,
                gzip && compressible);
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
            new ComposedHeaders(
                            visit,
                            requireNonNull(forwarded, "nothing was forwarded").headers(),
                            parts,
                            fanout)
                    .writeTo(headers, body.compressible);
            headers.set(HttpHeaders.ETAG, body.etag);
            if (body.gzipped) {
                headers.set(HttpHeaders.CONTENT_ENCODING, "gzip");
            }
        } else {
            headers.set(HttpHeaders.CONTENT_TYPE, "application/json").set(HttpHeaders.CACHE_CONTROL, "no-store");
        }
        List<String> otherLinks = answer.headers().containsKey("Link") ? headers.getAll("Link") : List.of();
        Headers.override(headers, answer.headers());
        otherLinks.forEach(header -> LinkHeader.withoutPaging(header).forEach(link -> headers.add("Link", link)));
        if (!answer.composed()) {
            new LinkRewriter(visit).rewriteHeaders(headers);
        }
        boolean unchanged = answer.composed()
                && !visit.routed().isWrite()
                && ETags.matches(visit.http().headers(), body.etag);
        out.setStatusCode(unchanged ? 304 : status);
        new BodySender(visit).send(unchanged ? null : body.bytes);
    }
}
