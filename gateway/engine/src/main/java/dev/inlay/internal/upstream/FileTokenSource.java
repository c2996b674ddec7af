package dev.inlay.internal.upstream;

import dev.inlay.model.Service;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads a service's token from its {@code token-file}, on a worker thread. A reading lasts for a second. That follows a
 * swapped symbolic link, as Kubernetes rotates the file, and does not depend on modification times.
 */
final class FileTokenSource implements TokenSource {
    private static final Logger LOG = LoggerFactory.getLogger(FileTokenSource.class);

    private static final Duration LIFETIME = Duration.ofSeconds(1);

    private final Service service;
    private final Path file;
    private final Context context;
    private volatile @Nullable String last;
    private volatile boolean unreadable;

    FileTokenSource(Service service, Path file, Context context) {
        this.service = service;
        this.file = file;
        this.context = context;
    }

    @Override
    public Future<Issued> fetch() {
        return context.executeBlocking(() -> new Issued(read(), LIFETIME.dividedBy(2), LIFETIME), false);
    }

    /** A file that is being rewritten is empty or missing for a moment, so the last token stands in. */
    private String read() {
        try {
            String token = BearerTokens.read(file);
            last = token;
            unreadable = false;
            return token;
        } catch (IOException failure) {
            if (!unreadable) {
                LOG.warn("The token-file of the service '{}' cannot be read: {}", service, failure.toString());
            }
            unreadable = true;
            String token = last;
            if (token == null) {
                throw AuthFailure.noToken(service, "its token-file cannot be read");
            }
            return token;
        }
    }
}
