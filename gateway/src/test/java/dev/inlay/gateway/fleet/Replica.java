package dev.inlay.gateway.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.internal.server.Gateway;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.TestClock;
import dev.inlay.internal.limits.Clock;
import java.time.Duration;

/** One gateway of a fleet, in front of posts and their cached users. */
final class Replica implements AutoCloseable {
    private static final String ROUTES = """
            cache: {redis: "${REDIS}"}
            services:
              blog: {url: "${BLOG}", retries: 0, timeout: 30s}
              hasty: {url: "${BLOG}", timeout: 2s}
            resources:
              users:
                service: blog
                get: /users/{id}
                find: {id: "/users?ids={keys}"}
                cache: {ttl: 1h, stale-if-error: 1h, on-write: entity}
              notes:
                service: blog
                find: {postId: "/notes?postId={keys}"}
                references: {post: {from: postId, to: posts}}
                cache: {ttl: 1h}
              posts:
                service: blog
                get: /posts/{id}
                references: {author: {from: userId, to: users}}
            routes:
              - {path: /posts, service: blog, returns: posts, plugins: [expand]}
              - {path: /users/*, service: blog, returns: users}
              - {path: /hasty/*, service: hasty, returns: users}
            """;

    final Client client;
    final Client admin;

    private final Gateway gateway;
    private final TestClock clock = new TestClock();
    private final long origin = clock.nanos();
    private volatile boolean realTimeouts;

    /**
     * Until {@link #useRealTimeouts}, only its heartbeats are on time. Its clock stands still and its timeouts wait, so that a busy
     * machine is not taken for a slow Redis.
     */
    Replica(Rig rig, String redis) {
        rig.set("REDIS", redis);
        gateway = Gateway.start(rig.configure(ROUTES), rig.environment(), new Clock() {
            @Override
            public long nanos() {
                return realTimeouts ? clock.nanos() : origin;
            }

            @Override
            public Timer after(long nanos, Runnable task) {
                boolean onTime = realTimeouts || nanos <= Duration.ofMillis(200).toNanos();
                return clock.after(
                        onTime ? nanos : nanos + Duration.ofMinutes(2).toNanos(), task);
            }
        });
        client = new Client(gateway.url());
        admin = new Client(gateway.adminUrl());
        rig.closing(this);
    }

    static Replica withRealTimeouts(Rig rig, String redis) {
        Replica replica = new Replica(rig, redis);
        replica.useRealTimeouts();
        return replica;
    }

    /** From now on its clock runs, and its timeouts are those of production. */
    void useRealTimeouts() {
        realTimeouts = true;
        fireTimers();
    }

    /** Runs the timers that are set, once. */
    void fireTimers() {
        clock.skip(Duration.ofMinutes(2).plusSeconds(5));
    }

    Response posts(String... headers) {
        return client.get("/posts?expand=author", headers).expect(200);
    }

    /** The name of the first post's author. */
    String author(String... headers) {
        return posts(headers).json().at("/0/author/name").asText();
    }

    void rename(String name) {
        client.send("PUT", "/users/1", "{'name':'" + name + "'}").expect(204);
    }

    double metric(String name) {
        return admin.get("/metrics")
                .text()
                .lines()
                .filter(line -> line.startsWith(name + " "))
                .mapToDouble(line -> Double.parseDouble(line.substring(name.length())))
                .findFirst()
                .orElseThrow();
    }

    void awaitConnected(boolean connected) {
        Eventually.holds(() -> assertThat(metric("inlay_redis_connected")).isEqualTo(connected ? 1 : 0));
    }

    /** Waits until it answers from a cache, with this name. */
    void awaitCached(String name) {
        Eventually.holds(() -> {
            Response answer = posts();
            assertThat(answer.json().at("/0/author/name").asText()).isEqualTo(name);
            assertThat(answer.header("Server-Timing")).contains("calls=0");
        });
    }

    @Override
    public void close() {
        gateway.close();
    }
}
