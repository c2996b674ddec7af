package dev.inlay.spi;

import dev.inlay.json.Json;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The HTTP client through which a plugin calls services directly, bypassing the cache, for one caller or for none. It
 * may be kept after its request ends. It adds the caller's credentials to each call, so the plugin need not handle
 * them, though it can read them with {@link Request#header}. The engine implements it.
 */
public interface Courier {
    /**
     * Sends a call within the service's {@code timeout}. A write is sent at most once, unless the service answers
     * 401 to the token from its {@code auth}. It invalidates its resource's cache entries as a proxied write does. The
     * future holds any complete response, or fails with {@link Unanswered}.
     */
    Future<Reply> send(Call call);

    /**
     * Returns a digest that identifies the caller. It covers the credentials, the host that was called, and everything
     * else that is forwarded to any service except {@code Accept-*}. It is the same on every replica. The
     * routes file's {@code caller} says what credentials stand for, such as a token for its claims.
     */
    String caller();

    /**
     * Lists the digests that {@link #caller} can give for this same request at another time or on another replica.
     * They differ because a JWT stands for its claims only while it can be verified. The digest of the claims comes
     * first, if they are known, and that of the raw token last. The list is empty if the digest cannot vary. The
     * future may wait two seconds for signing keys, and never fails.
     */
    default Future<List<String>> callerAliases() {
        return Future.succeededFuture(List.of());
    }

    /** Whether anything from this caller, other than {@code Accept-*} headers, is forwarded to the service. */
    boolean isKnownTo(Service service);

    /** Completes after a while on the engine's clock, as for a back-off. */
    Future<Void> pause(Duration duration);

    /** Resolves a URL from a service's response to a path and query on that service; null if it points elsewhere. */
    @Nullable
    String locate(Service service, String url, String from);

    /** An entity from a call with these rights, with the URLs at its resource's {@code rewrite-urls} pointed at the gateway. */
    default Json rewriteUrls(Resource resource, Json entity, Call.Rights rights) {
        return entity;
    }
}
