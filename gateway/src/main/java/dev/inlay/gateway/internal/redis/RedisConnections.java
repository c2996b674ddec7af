package dev.inlay.gateway.internal.redis;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.net.NetClientOptions;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisConnection;
import io.vertx.redis.client.RedisOptions;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.io.IOException;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A command connection and a subscriber connection to Redis, which open and fail together. An instance is used once,
 * and calls no handler after it is closed.
 */
final class RedisConnections {
    private static final int MAX_PENDING_COMMANDS = 16_384;

    private final Redis client;
    private final BiConsumer<String, String> messages;
    private final Consumer<Throwable> onFailure;
    private final Promise<Void> subscribed = Promise.promise();
    private @Nullable RedisConnection commands;
    private boolean closed;

    /** {@code messages} gets each message's channel and text. */
    RedisConnections(Vertx vertx, String url, BiConsumer<String, String> messages, Consumer<Throwable> onFailure) {
        this.messages = messages;
        this.onFailure = onFailure;
        this.client = Redis.createClient(
                vertx,
                new RedisOptions()
                        // The client would read a plus in a password as a space.
                        .setConnectionString(url.replace("+", "%2B"))
                        .setMaxWaitingHandlers(MAX_PENDING_COMMANDS)
                        .setPoolCleanerInterval(-1)
                        .setNetClientOptions(new NetClientOptions()
                                .setTcpNoDelay(true)
                                .setSsl(url.startsWith("rediss:"))
                                .setHostnameVerificationAlgorithm("HTTPS")));
    }

    /**
     * It succeeds once Redis has confirmed the subscription; a failure goes to {@code onFailure} alone.
     * {@code onGreeted} runs before that, when Redis has responded on both connections.
     */
    Future<Void> open(List<String> channels, Runnable onGreeted) {
        Future<RedisConnection> subscriber = connect();
        Future.all(connect().onSuccess(connection -> commands = connection), subscriber)
                .andThen(greeted -> {
                    if (greeted.succeeded() && !closed) {
                        onGreeted.run();
                    }
                })
                .compose(greeted -> subscriber
                        .result()
                        .handler(push -> onPush(push, channels.size()))
                        .send(Request.cmd(Command.SUBSCRIBE, channels.toArray())))
                .onFailure(this::fail);
        return subscribed.future();
    }

    private Future<RedisConnection> connect() {
        return client.connect()
                .map(connection -> connection
                        .exceptionHandler(this::fail)
                        .endHandler(ended -> fail(new IOException("the connection was closed"))));
    }

    private void onPush(Response push, int channels) {
        if (closed) {
            return;
        }
        try {
            if (push instanceof Throwable refusal) {
                fail(refusal);
            } else if (push.get(0).toString().equals("message")) {
                messages.accept(push.get(1).toString(), push.get(2).toString());
            } else if (push.get(2).toInteger() == channels) {
                subscribed.tryComplete();
            }
        } catch (RuntimeException unreadable) {
            // The message may have been an invalidation, so the cache can no longer be trusted.
            fail(new IOException("a message could not be read", unreadable));
        }
    }

    /** Sends a command, and passes on its reply or failure unless the connections have been closed by then. */
    Future<Response> send(Request request, Consumer<Response> replied, Consumer<Throwable> failed) {
        return requireNonNull(commands).send(request).andThen((reply, failure) -> {
            if (!closed && failure == null) {
                replied.accept(reply);
            } else if (!closed) {
                failed.accept(failure);
            }
        });
    }

    private void fail(Throwable cause) {
        if (!closed) {
            onFailure.accept(cause);
        }
    }

    Future<Void> close() {
        closed = true;
        return client.close();
    }
}
