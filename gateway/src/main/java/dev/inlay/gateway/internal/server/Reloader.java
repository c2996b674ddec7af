package dev.inlay.gateway.internal.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inlay.gateway.internal.console.ReloadStatus;
import dev.inlay.internal.cache.Digest;
import dev.inlay.internal.config.Configuration;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reloads the routes file on request, or when the file or a certificate changes.
 *
 * <p>It polls and compares content, so it notices a ConfigMap's symlink swap and ignores a log beside the file. A
 * change counts only when two polls agree, so that a file is not read while it is half written.
 */
final class Reloader {
    private static final Logger LOG = LoggerFactory.getLogger(Reloader.class);
    private static final long POLL_MILLIS = 400;

    private final Vertx vertx;
    private final Supplier<Configuration> reader;
    private final Function<Configuration, Future<Void>> apply;
    private final ReloadStatus status = new ReloadStatus();
    private volatile Set<Path> files;
    private volatile Digest served;
    private volatile Digest lastSeen;
    private volatile boolean stopped;
    private Future<Void> latest = Future.succeededFuture();

    Reloader(
            Vertx vertx,
            Supplier<Configuration> reader,
            Configuration initial,
            Function<Configuration, Future<Void>> apply) {
        this.vertx = vertx;
        this.reader = reader;
        this.apply = apply;
        this.files = initial.files();
        this.served = content(files);
        this.lastSeen = served;
    }

    /** Reloads, after any reload that is under way. On a failure the old file stays. */
    synchronized Future<Void> reload() {
        latest = latest.transform(
                        before -> vertx.executeBlocking(this::read, false).compose(apply))
                .onSuccess(done -> status.loaded())
                .onFailure(status::refused)
                .onSuccess(done -> LOG.info("Reloaded the routes file"))
                .onFailure(refused ->
                        LOG.warn("The routes file was not reloaded, and the old one stays:\n{}", refused.getMessage()));
        return latest;
    }

    ReloadStatus status() {
        return status;
    }

    private Configuration read() {
        served = content(files);
        Configuration next = reader.get();
        files = next.files();
        return next;
    }

    void watch() {
        if (!stopped) {
            vertx.timer(POLL_MILLIS)
                    .compose(passed -> vertx.executeBlocking(this::hasSettledOnAChange, false))
                    .compose(changed -> changed && !stopped ? reload() : Future.succeededFuture())
                    .onComplete(done -> watch());
        }
    }

    void stop() {
        stopped = true;
    }

    private boolean hasSettledOnAChange() {
        Digest before = lastSeen;
        lastSeen = content(files);
        return lastSeen.equals(before) && !before.equals(served);
    }

    private static Digest content(Set<Path> files) {
        return Digest.of(files.stream()
                .sorted()
                .map(file -> {
                    try {
                        return Files.readString(file, ISO_8859_1);
                    } catch (IOException unreadable) {
                        return "";
                    }
                })
                .toList());
    }
}
