package dev.inlay.gateway.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Wire;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@NeedsPrograms
class RedisOutageTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final RedisServer redis = rig.closing(new RedisServer(rig.folder()).seasoned());
    private final Blog blog = new Blog(rig);

    @ParameterizedTest
    @ValueSource(strings = {"killed", "paused"})
    void underTrafficNoAnswerIsLostAndNoOldEntryComesBack(String fault) {
        Replica a = Replica.withRealTimeouts(rig, redis.url());
        Replica b = Replica.withRealTimeouts(rig, redis.url());
        List<Replica> both = List.of(a, b);
        AtomicBoolean running = new AtomicBoolean(true);
        AtomicReference<String> written = new AtomicReference<>();
        both.forEach(each -> each.awaitCached("Ann"));
        redis.ask("SAVE");
        CompletableFuture<Integer> traffic = CompletableFuture.supplyAsync(() -> {
            int sent = 0;
            for (; running.get() && sent < 100_000; sent++) {
                String expected = written.get();
                assertThat(both.get(sent % 2).author())
                        .isIn(expected == null ? List.of("Ann", "Anna") : List.of(expected));
            }
            return sent;
        });

        try {
            (fault.equals("killed") ? (Runnable) redis::close : (Runnable) redis::pause).run();
            both.forEach(each -> each.awaitConnected(false));
            a.rename("Anna");
            written.set("Anna");
            assertThat(b.author()).isEqualTo("Anna");

            (fault.equals("killed") ? (Runnable) redis::start : (Runnable) redis::resume).run();
            both.forEach(each -> each.awaitCached("Anna"));
        } finally {
            running.set(false);
        }
        assertThat(traffic.join()).isPositive();
        assertThat(b.metric("inlay_redis_errors_total")).isPositive();
    }

    @Test
    void aReplicaStartsWithoutRedisCachesNothingAndJoinsLater() {
        redis.close();
        Replica a = Replica.withRealTimeouts(rig, redis.url());

        assertThat(List.of(a.author(), a.author())).containsOnly("Ann");
        assertThat(blog.lookups()).hasSize(2);

        redis.start();
        a.awaitCached("Ann");
    }

    @Test
    void aWriteWaitsForAStalledRedisOnlyForAWhileAndReadsSkipIt() throws IOException {
        Cable cable = rig.closing(new Cable(redis.port));
        Replica a = new Replica(rig, cable.url());
        redis.pause();
        CompletableFuture<Response> write = a.client.start("PUT", "/users/1", "{'name':'Anna'}");
        Eventually.holds(() -> assertThat(cable.carried()).contains("all:users"));
        assertThat(write).isNotDone();

        a.fireTimers();
        write.join().expect(204);

        // No timeout ends any more, so a request that waited for Redis would never end.
        a.awaitConnected(false);
        assertThat(a.author()).isEqualTo("Anna");
        a.rename("Annie");
        assertThat(a.author()).isEqualTo("Annie");
    }

    @Test
    void aReplicaWhoseConnectionFallsSilentDropsWhatItHolds() throws IOException {
        Cable cable = rig.closing(new Cable(redis.port));
        Replica a = Replica.withRealTimeouts(rig, redis.url());
        Replica b = Replica.withRealTimeouts(rig, cable.url());
        b.awaitCached("Ann");

        cable.cut(true);
        a.rename("Anna");
        b.awaitConnected(false);
        assertThat(b.author()).isEqualTo("Anna");

        cable.cut(false);
        b.awaitCached("Anna");
    }

    @Test
    void aDropThatWasLostOnItsWayIsSentAgain() throws IOException {
        Cable cable = rig.closing(new Cable(redis.port));
        Replica a = Replica.withRealTimeouts(rig, cable.url());
        Replica b = new Replica(rig, redis.url());
        b.awaitCached("Ann");

        cable.cut(true);
        a.rename("Anna");
        cable.cut(false);

        b.awaitCached("Anna");
    }

    @Test
    void aSubscriberThatNeverAnswersHoldsUpOneWriteOnly() throws IOException {
        Cable cable = rig.closing(new Cable(redis.port));
        Replica a = new Replica(rig, cable.url());
        rig.closing(new Wire(redis.port)).send("SUBSCRIBE inlay:1:0:drops\r\n").readUntil(":1\r\n");
        CompletableFuture<Response> first = a.client.start("PUT", "/users/1", "{'name':'Anna'}");
        Eventually.holds(() -> assertThat(cable.carried()).contains("all:users"));
        a.posts();
        assertThat(first).isNotDone();

        a.fireTimers();
        first.join().expect(204);

        a.rename("Annie");
        assertThat(a.author()).isEqualTo("Annie");
    }

    @Test
    void anOldSnapshotIsNotBelievedByReplicasThatNeverSawTheOutage() {
        try (Replica a = new Replica(rig, redis.url())) {
            a.posts();
            redis.awaitEntries(2);
            redis.ask("SAVE");
            a.rename("Anna");
        }
        redis.close();
        redis.start();
        redis.awaitEntries(2);

        assertThat(new Replica(rig, redis.url()).author()).isEqualTo("Anna");
    }

    @Test
    void aFullRedisStillCarriesDrops() {
        Replica a = new Replica(rig, redis.url());
        Replica b = new Replica(rig, redis.url());
        b.posts();
        redis.awaitEntries(2);
        redis.ask("CONFIG", "SET", "maxmemory", "1");
        String leases = redis.ask("HVALS", "inlay:2:leases");
        Eventually.holds(() -> assertThat(redis.ask("HVALS", "inlay:2:leases")).isNotEqualTo(leases));

        a.rename("Anna");

        assertThat(List.of(a.author(), b.author())).containsOnly("Anna");
        assertThat(a.metric("inlay_redis_connected")).isOne();
        assertThat(a.metric("inlay_redis_errors_total")).isPositive();
    }
}
