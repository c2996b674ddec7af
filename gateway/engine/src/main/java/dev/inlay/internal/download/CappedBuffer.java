package dev.inlay.internal.download;

import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.WriteStream;
import java.io.ByteArrayOutputStream;
import org.jspecify.annotations.Nullable;

/** A write stream that collects a body in memory, and fails when the body exceeds a size limit. */
final class CappedBuffer implements WriteStream<Buffer> {
    private final int maxBytes;
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private final Promise<Void> overflow = Promise.promise();

    CappedBuffer(int maxBytes) {
        this.maxBytes = maxBytes;
    }

    /** Returns all that was written, or fails if any of it was refused. */
    Future<byte[]> bytes() {
        return overflow.future().failed()
                ? Future.failedFuture(overflow.future().cause())
                : Future.succeededFuture(bytes.toByteArray());
    }

    /** Returns a future that completes like the download, but fails as soon as the limit is exceeded. */
    <T> Future<T> failOnOverflow(Future<T> download) {
        Promise<T> result = Promise.promise();
        overflow.future().onFailure(result::tryFail);
        download.onSuccess(result::tryComplete).onFailure(result::tryFail);
        return result.future();
    }

    @Override
    public Future<Void> write(Buffer chunk) {
        if (chunk.length() > maxBytes - bytes.size()) {
            overflow.tryFail(new Downloader.TooLarge(maxBytes));
        }
        if (overflow.future().failed()) {
            return overflow.future();
        }
        bytes.writeBytes(chunk.getBytes());
        return Future.succeededFuture();
    }

    @Override
    public Future<Void> end() {
        return Future.succeededFuture();
    }

    @Override
    public boolean writeQueueFull() {
        return false;
    }

    @Override
    public CappedBuffer setWriteQueueMaxSize(int maxSize) {
        return this;
    }

    @Override
    public CappedBuffer drainHandler(@Nullable Handler<Void> handler) {
        return this;
    }

    @Override
    public CappedBuffer exceptionHandler(@Nullable Handler<Throwable> handler) {
        return this;
    }
}
