package dev.inlay.gateway.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Rig;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@NeedsPrograms
class RedisFailoverTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final Blog blog = new Blog(rig);
    private final ByteArrayOutputStream log = new ByteArrayOutputStream();

    @BeforeEach
    void captureTheLog() {
        PrintStream standard = System.err;
        rig.closing(() -> System.setErr(standard));
        System.setErr(new PrintStream(log, true));
    }

    private RedisServer redis(String name, String... options) throws IOException {
        return rig.closing(new RedisServer(Files.createDirectory(rig.folder().resolve(name)), options));
    }

    /** Without INFO, only READONLY shows the demotion. On a writable replica, only its role does. */
    @ParameterizedTest
    @CsvSource({"yes,+info", "yes,-info", "no,+info"})
    void replicasLeaveADemotedPrimaryForTheNewOne(String readOnly, String info) throws IOException {
        RedisServer first = redis("first", "--replica-read-only", readOnly, "--repl-diskless-sync-delay", "0");
        RedisServer second = redis("second", "--replicaof", "127.0.0.1", "" + first.port);
        for (RedisServer server : List.of(first, second)) {
            server.ask("ACL", "SETUSER", "inlay", "on", ">pw", "~inlay:*", "&inlay:*", "+@all", "-@dangerous", info);
        }
        Cable name = rig.closing(new Cable(first.port));
        Replica a = Replica.withRealTimeouts(rig, name.url().replace("//", "//inlay:pw@"));
        a.awaitCached("Ann");
        Eventually.holds(() -> assertThat(second.entries()).hasSize(2));

        second.ask("REPLICAOF", "NO", "ONE");
        first.ask("REPLICAOF", "127.0.0.1", "" + second.port);
        a.awaitConnected(false);
        assertThat(a.posts().header("Server-Timing")).contains("hits=0");
        Eventually.holds(() -> assertThat(log.toString()).containsOnlyOnce("Redis is a replica (READONLY)"));
        a.rename("Anna");

        name.leadTo(second.port);
        a.awaitCached("Anna");
        Replica.withRealTimeouts(rig, second.url()).rename("Annie");
        assertThat(a.author()).isEqualTo("Annie");
    }

    @ParameterizedTest
    @CsvSource({"'',true", "'',false", "/2,true"})
    void aClusterGetsOneClearErrorAndTheGatewayServesWithoutACache(String database, boolean hasSlots)
            throws IOException {
        RedisServer cluster = redis("cluster", "--cluster-enabled", "yes", "--cluster-port", "" + Program.freePort());
        if (hasSlots) {
            cluster.ask("CLUSTER", "ADDSLOTSRANGE", "0", "16383");
            Eventually.holds(() -> assertThat(cluster.ask("CLUSTER", "INFO")).contains("cluster_state:ok"));
        }
        Replica a = Replica.withRealTimeouts(rig, cluster.url() + database);
        Eventually.holds(() -> assertThat(a.metric("inlay_redis_errors_total")).isGreaterThan(2));

        a.rename("Anna");

        assertThat(List.of(a.author(), a.author())).containsOnly("Anna");
        assertThat(blog.lookups()).hasSize(2);
        assertThat(a.metric("inlay_redis_connected")).isZero();
        assertThat(log.toString().lines().filter(line -> line.contains("Redis")))
                .singleElement()
                .asString()
                .contains("ERROR", "cluster mode", "'cache.redis'");
    }

    @Test
    void aReplicaThatStopsReturnsItsLease() throws IOException {
        RedisServer redis = redis("only").seasoned();
        Replica a = new Replica(rig, redis.url());
        assertThat(redis.ask("HLEN", "inlay:2:leases")).isEqualTo("2");
        a.close();
        assertThat(redis.ask("HKEYS", "inlay:2:leases")).isEqualTo("?");
    }
}
