package dev.inlay.gateway.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Wire;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The test plays a replica of the first release, with the commands that it sends to Redis in format 1. */
@NeedsPrograms
class RollingUpgradeTest {
    private static final String VERSIONS = "inlay:1:versions";
    private static final String CHANNEL = "inlay:1:0:drops";

    @RegisterExtension
    final Rig rig = new Rig();

    private final RedisServer redis = rig.closing(new RedisServer(rig.folder()).seasoned());
    private final Blog blog = new Blog(rig);
    private final Replica current = new Replica(rig, redis.url());

    private Wire subscribe(String channel) {
        Wire subscriber = rig.closing(new Wire(redis.port)).send("SUBSCRIBE " + channel + "\r\n");
        subscriber.readUntil(":1\r\n");
        return subscriber;
    }

    @ParameterizedTest
    @CsvSource({"null,all:users", "'\"1\"',183:users lists:users"})
    void anOldReplicasInvalidationIsAppliedAndAcknowledged(String id, String deletedFields) {
        Wire inbox = subscribe("inlay:1:0:to:old");
        current.posts();
        redis.awaitEntries(2);

        redis.ask(("HDEL " + VERSIONS + " " + deletedFields).split(" "));
        redis.ask("PUBLISH", CHANNEL, "{\"from\":\"old\",\"number\":41,\"resources\":[\"users\"],\"id\":" + id + "}");
        inbox.readUntil("$2\r\n41\r\n");
        current.posts();

        assertThat(blog.lookups()).hasSize(2);
        assertThat(blog.lookups().get(1).keys("ids")).contains("1");
    }

    @Test
    void aWriteToOneEntityEndsAllVersionsOfAnOldReplicaAndWaitsForIt() {
        Wire subscriber = subscribe(CHANNEL);
        current.posts();
        String tokenBefore = redis.ask("HGET", VERSIONS, "all:users");

        CompletableFuture<Response> write = current.client.start("PUT", "/users/1", "{'name':'Anna'}");
        String pushed = subscriber.readUntil("}\r\n");
        JsonObject message = new JsonObject(pushed.substring(pushed.indexOf('{')));

        assertThat(message.getJsonArray("resources").getList()).isEqualTo(List.of("users"));
        assertThat(message.getString("id")).isNull();
        assertThat(tokenBefore).isNotEmpty().isNotEqualTo(redis.ask("HGET", VERSIONS, "all:users"));
        assertThat(write).isNotDone();
        redis.ask("PUBLISH", "inlay:1:0:to:" + message.getString("from"), "" + message.getLong("number"));
        write.join().expect(204);
    }

    @Test
    void entriesAreKeptWhereAnOldReplicaDoesNotReadThem() {
        current.posts();
        redis.awaitEntries(2);
        assertThat(redis.ask("KEYS", "inlay:1:*")).isEqualTo(VERSIONS);
    }
}
