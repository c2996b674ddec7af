package dev.inlay.internal.compose;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.http.Body;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.http.LinkHeader;
import dev.inlay.internal.limits.MemoryAccount;
import dev.inlay.internal.limits.WorkMeter;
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
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Serializes a plugin's {@link Answer}, compresses it if the caller accepts that, and sends it with its headers. */
record ResponseWriter(
        RequestContext request,
        Answer answer,
        @Nullable HttpClientResponse forwarded,
        ResponseMetadata metadata,
        LookupContext lookups,
        WorkMeter meter) {

    private record Written(
            ByteBuffer bytes,
            String etag,
            boolean compressible,
            @Nullable String coding) {}

    /** Charges for the writer's growth. The old array and the new one must fit at once. */
    private static final class Growth implements LongConsumer {
        private final WorkMeter meter;
        private long capacity;

        Growth(WorkMeter meter, long capacity) {
            this.meter = meter;
            this.capacity = capacity;
        }

        @Override
        public void accept(long more) {
            meter.charge(capacity + more);
            meter.charge(-capacity);
            capacity += more;
        }
    }

    /** The future fails, with nothing sent, if the body cannot be written. */
    Future<Void> send(long pageBytes) {
        long expected = pageBytes + metadata.bytes() + 64;
        Encoder encoder = answer.composed()
                ? Compression.available().choose(request.http().headers())
                : null;
        MemoryAccount memory = request.memory();
        boolean quick = expected < (encoder != null ? Body.LARGE / 4 : Body.LARGE) && !meter.isLong();
        // Wait for the event loop's other ready sockets first. Under load, responses that leave together cost the
        // kernel less.
        Promise<Void> turn = Promise.promise();
        request.context().runOnContext(turn::complete);
        return turn.future().compose(come -> {
            byte[] buffer = BufferPool.take(expected, memory);
            JsonWriter out = new JsonWriter(buffer, new Growth(meter, buffer.length));
            meter.writing(out::size);
            Future<Written> written = quick
                    ? Future.succeededFuture(write(out, encoder, memory))
                    : meter.offload(() -> write(out, encoder, memory));
            return written.map(body -> {
                // An array that the body outgrew is no longer charged, so it must not be held for a slow reader.
                if (out.size() <= buffer.length) {
                    request.releaseWhenSent(buffer);
                } else {
                    BufferPool.giveBack(buffer);
                }
                deliver(body);
                return null;
            });
        });
    }

    private Written write(JsonWriter start, @Nullable Encoder encoder, MemoryAccount memory) {
        JsonWriter out = start.value(answer.body());
        boolean compressible = out.size() >= Compression.MIN_BYTES;
        return encoder != null && compressible
                ? new Written(encoder.encode(out.view(), memory), ETags.of(out), true, encoder.coding())
                : new Written(out.view(), ETags.of(out), compressible, null);
    }

    private void deliver(Written body) {
        if (request.isOver()) {
            request.end();
            return;
        }
        HttpServerResponse out = request.http().response();
        MultiMap headers = out.headers();
        int status = answer.status() != 0
                ? answer.status()
                : requireNonNull(forwarded, "nothing was forwarded").statusCode();
        if (answer.composed()) {
            new ComposedHeaders(
                            request,
                            requireNonNull(forwarded, "nothing was forwarded").headers(),
                            metadata,
                            lookups)
                    .writeTo(headers, body.compressible);
            headers.set(HttpHeaders.ETAG, body.etag);
            if (body.coding != null) {
                headers.set(HttpHeaders.CONTENT_ENCODING, body.coding);
            }
        } else {
            headers.set(HttpHeaders.CONTENT_TYPE, "application/json").set(HttpHeaders.CACHE_CONTROL, "no-store");
        }
        List<String> otherLinks = answer.headers().containsKey("Link") ? headers.getAll("Link") : List.of();
        Headers.override(headers, answer.headers());
        otherLinks.forEach(header -> LinkHeader.withoutPaging(header).forEach(link -> headers.add("Link", link)));
        if (!answer.composed()) {
            ComposedHeaders.removeCacheOverrides(headers);
            new LinkRewriter(request).rewriteHeaders(headers);
        }
        boolean unchanged = answer.composed()
                && !request.routed().isWrite()
                && ETags.matches(request.http().headers(), body.etag);
        out.setStatusCode(unchanged ? 304 : status);
        new BodySender(request).send(unchanged || status == 204 ? null : body.bytes);
    }
}
