package dev.inlay.gateway.fleet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import dev.inlay.internal.config.InvalidRoutesFile;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@NeedsPrograms
class SharedCacheTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final RedisServer redis = rig.closing(new RedisServer(rig.folder()).seasoned());
    private final Blog blog = new Blog(rig);
    private final Replica a = new Replica(rig, redis.url());

    private Replica another() {
        return new Replica(rig, redis.url());
    }

    @Test
    void aNewReplicaReadsABatchInOneCommandAndThenKeepsIt() throws IOException {
        String first = a.posts().text();
        redis.awaitEntries(2);
        Cable cable = rig.closing(new Cable(redis.port));
        Replica b = new Replica(rig, cable.url());

        Response second = b.posts();
        b.posts();

        assertThat(second.text()).isEqualTo(first);
        assertThat(second.header("Server-Timing")).contains("calls=0 hits=2");
        assertThat(blog.lookups()).hasSize(1);
        assertThat(cable.carried()).containsOnlyOnce("local tokens");
        assertThat(b.metric("inlay_redis_errors_total")).isZero();
    }

    @Test
    void listsAreSharedByteForByteAndEmptyOnesToo() {
        String first = a.client.get("/posts?expand=notes").expect(200).text();
        redis.awaitEntries(2);

        Response second = another().client.get("/posts?expand=notes");

        assertThat(second.text()).isEqualTo(first).contains("1.10", "9007199254740993", "[]");
        assertThat(second.header("Server-Timing")).contains("calls=0 hits=2");
    }

    @Test
    void aWriteIsSeenByTheNextReadOnAnyReplica() {
        Replica b = another();
        for (int i = 0; i < 40; i++) {
            (i % 2 == 0 ? a : b).rename("name" + i);
            assertThat(List.of(b.author(), a.author())).containsOnly("name" + i);
        }
    }

    @Test
    void aLoadThatAWriteOvertookIsNeitherKeptNorJoined() {
        Replica b = another();
        blog.mock.json("/posts", "[{'id':1,'userId':1}]");
        blog.mock.hold("GET", "/users");
        CompletableFuture<Response> early = a.client.start("GET", "/posts?expand=author", null);
        Seen held = blog.mock.await(2);
        blog.serveUsers();

        b.rename("Anna");
        assertThat(a.author()).isEqualTo("Anna");
        held.reply(200, Blog.users("Ann"));
        early.join().expect(200);

        assertThat(List.of(a.author(), b.author(), another().author())).containsOnly("Anna");
    }

    @Test
    void redisItselfRefusesALoadWhoseVersionHasEnded() {
        blog.mock.hold("GET", "/users");
        CompletableFuture<Response> early = a.client.start("GET", "/posts?expand=author", null);
        Seen held = blog.mock.await(2);

        redis.ask("HDEL", "inlay:1:versions", "all:users");
        held.reply(200, Blog.users("Ann"));
        early.join().expect(200);
        a.client.get("/posts?expand=notes").expect(200);

        // The notes were sent after the users, so by now the users have been turned down.
        redis.awaitEntries(2);
        assertThat(redis.ask("INFO", "commandstats")).contains("cmdstat_hmget:calls=2,", "cmdstat_set:calls=2,");
    }

    @Test
    void callersStayApartAndRedisSeesNeitherCredentialsNorRows() throws IOException {
        Cable cable = rig.closing(new Cable(redis.port));
        Replica b = new Replica(rig, cable.url());
        blog.mock.on("GET", "/users", seen -> seen.reply(200, Blog.users("for " + seen.header("Authorization"))));

        assertThat(b.author("Authorization", "Bearer red-secret")).isEqualTo("for Bearer red-secret");
        redis.awaitEntries(2);

        assertThat(a.author("Authorization", "Bearer blue-secret")).isEqualTo("for Bearer blue-secret");
        assertThat(a.author()).isEqualTo("for null");
        assertThat(a.author("Authorization", "Bearer red-secret")).isEqualTo("for Bearer red-secret");
        assertThat(blog.lookups()).hasSize(3);
        assertThat(cable.carried()).contains("inlay:1:versions").doesNotContain("secret", "Bearer", "\"Bob\"");
    }

    @Test
    void anEntryThatWasMovedOrDamagedIsAMiss() {
        String first = a.posts().text();
        redis.awaitEntries(2);
        List<String> entries = redis.entries();
        redis.ask("COPY", entries.get(0), entries.get(1), "REPLACE");
        redis.ask("APPEND", entries.get(0), "x");

        Response second = another().posts();

        assertThat(second.text()).isEqualTo(first);
        assertThat(second.header("Server-Timing")).contains("calls=1 hits=0");
    }

    @Test
    void purgingOneEntityDropsItEverywhereAndLeavesTheOthers() {
        Replica b = another();
        b.posts();
        redis.awaitEntries(2);

        a.admin.send("DELETE", "/cache/users/1", null).expect(204);
        b.posts();

        assertThat(blog.lookups()).hasSize(2);
        assertThat(blog.lookups().get(1).keys("ids")).containsExactly("1");
    }

    @Test
    void aWriteToOneEntityLeavesTheOthersInRedisAndOnEveryReplica() {
        Replica b = another();
        blog.mock.json("/posts", rows("{'id':%d,'userId':%<d}")).table("/users", rows("{'id':%d}"));
        b.posts();
        redis.awaitEntries(300);
        blog.mock.forget();

        a.rename("Anna");
        b.posts();
        a.rename("Annie");
        another().posts();

        assertThat(blog.lookups())
                .hasSize(2)
                .allSatisfy(lookup -> assertThat(lookup.keys("ids")).containsExactly("1"));
    }

    private static String rows(String format) {
        return IntStream.rangeClosed(1, 300)
                .mapToObj(format::formatted)
                .toList()
                .toString();
    }

    @Test
    void timeSpentInRedisCountsAgainstFreshness() {
        blog.mock.json("/posts", "[{'id':1,'userId':1}]", "Cache-Control", "max-age=3000");
        blog.serveUsers("Cache-Control", "max-age=1000", "Vary", "X-Shop");
        a.posts();
        redis.awaitEntries(1);
        redis.ask("EXPIRE", redis.entries().get(0), "" + (3600 + 400));

        Response second = another().posts();

        assertThat(second.header("Cache-Control")).containsPattern("max-age=(3[5-9]\\d|40[01])\\b");
        assertThat(second.header("Vary")).containsIgnoringCase("X-Shop");
        assertThat(blog.lookups()).hasSize(1);
    }

    @Test
    void anExpiredEntryStandsInForAnOutageUntilTheServiceRefusesTheCaller() {
        a.posts();
        redis.awaitEntries(2);
        redis.entries().forEach(entry -> redis.ask("EXPIRE", entry, "1800"));
        Replica b = another();

        blog.mock.on("GET", "/users", seen -> seen.reply(503, ""));
        assertThat(b.posts().header("Inlay-Stale")).isEqualTo("users");

        blog.mock.on("GET", "/users", seen -> seen.reply(403, "{}"));
        b.client.get("/posts?expand=author").expect(403);
        redis.awaitEntries(0);
    }

    @Test
    void fleetsInTwoDatabasesShareNothing() {
        redis.ask("-n", "3", "HSET", "inlay:2:leases", "?", "0");
        Replica other = new Replica(rig, redis.url() + "/3");
        a.posts();
        other.posts();
        other.rename("Anna");

        assertThat(a.author()).isEqualTo("Ann");
        assertThat(blog.lookups()).hasSize(2);
    }

    @Test
    void aPasswordMayHoldAnyCharacterAndAWrongOneCostsOnlyHits() {
        redis.ask("ACL", "SETUSER", "inlay", "on", ">p+s@/", "~inlay:*", "&inlay:*", "+@all", "-@dangerous");
        Replica right = new Replica(rig, "redis://inlay:p+s%40%2F@127.0.0.1:" + redis.port);
        Replica wrong = new Replica(rig, "redis://inlay:nope@127.0.0.1:" + redis.port);

        right.rename("Ann");
        assertThat(right.metric("inlay_redis_connected")).isOne();
        assertThat(wrong.metric("inlay_redis_connected")).isZero();
        assertThat(List.of(right.author(), wrong.author())).containsOnly("Ann");
        redis.awaitEntries(2);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "http://host",
                "redis://:hun/ter@host",
                "redis://:hun@ter@host",
                "redis://host/one",
                "redis://host:99999"
            })
    void aBadUrlIsRefusedWithoutBeingShown(String url) {
        assertThatThrownBy(() -> new Replica(rig, url))
                .isInstanceOf(InvalidRoutesFile.class)
                .hasMessageContaining("'redis' must be a redis:// or rediss:// URL")
                .hasMessageNotContaining("hun");
    }
}
