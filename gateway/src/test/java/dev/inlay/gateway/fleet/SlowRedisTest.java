package dev.inlay.gateway.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Rig;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A write that has returned shows in the next read on any replica, whatever happens to one replica's link. */
@NeedsPrograms
class SlowRedisTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final RedisServer redis = rig.closing(new RedisServer(rig.folder()).seasoned());
    private final Blog blog = new Blog(rig);
    private final Cable cable = rig.closing(new Cable(redis.port));
    private final Replica near = new Replica(rig, redis.url());
    private final Replica far = new Replica(rig, cable.url());

    SlowRedisTest() throws IOException {
        near.useRealTimeouts();
        far.useRealTimeouts();
        near.awaitCached("Ann");
        far.awaitCached("Ann");
    }

    @ParameterizedTest
    @CsvSource({"reader,130", "reader,1500", "writer,130", "writer,700"})
    void aWriteIsSeenWhileEitherLinkIsSlow(String slow, int millis) {
        Replica writer = slow.equals("writer") ? far : near;
        Replica reader = slow.equals("writer") ? near : far;
        cable.delay(Duration.ofMillis(millis));

        for (int i = 0; i < 4; i++) {
            writer.rename("name" + i);
            assertThat(reader.author()).isEqualTo("name" + i);
        }
    }

    @Test
    void aWriteIsSeenByAReplicaThatHasNotYetNoticedThatItIsCutOff() {
        cable.cut(true);
        near.rename("Anna");
        assertThat(far.author()).isEqualTo("Anna");
    }

    @Test
    void aWriteIsSeenByAReplicaThatRedisHasDisconnectedUnnoticed() {
        // The cable never passes on that a connection was closed.
        redis.ask("CLIENT", "KILL", "ADDR", cable.farAddress(0));
        redis.ask("CLIENT", "KILL", "ADDR", cable.farAddress(1));
        near.rename("Anna");
        assertThat(far.author()).isEqualTo("Anna");
    }

    @Test
    void aWriteWaitsForAConnectionThatWasOnlyClosed() throws IOException {
        cable.hangUp();
        far.rename("Anna");
        assertThat(near.author()).isEqualTo("Anna");
    }

    @Test
    void aSlowReplicaGivesUpItsLeaseAndItsCacheAndGetsThemBack() {
        cable.delay(Duration.ofMillis(400));
        far.awaitConnected(false);
        Eventually.holds(
                () -> assertThat(redis.ask("HKEYS", "inlay:2:leases").lines()).hasSize(2));
        assertThat(far.posts().header("Server-Timing")).contains("hits=0");
        near.awaitCached("Ann");

        cable.delay(Duration.ZERO);
        far.awaitCached("Ann");
    }

    @Test
    void aWriteIsSeenAfterRedisHasLostTheLeases() {
        cable.cut(true);
        redis.ask("FLUSHALL");
        near.rename("Anna");
        assertThat(far.author()).isEqualTo("Anna");
    }

    @Test
    void aWriteThatWaitsForRedisDoesNotRunIntoItsServicesTimeout() {
        blog.mock.on("PUT", "/hasty/*", seen -> seen.reply(200, seen.text()));
        cable.delay(Duration.ofMillis(1200));
        far.client.send("PUT", "/hasty/users/1", "{'name':'Anna'}").expect(200, "{'name':'Anna'}");
    }
}
