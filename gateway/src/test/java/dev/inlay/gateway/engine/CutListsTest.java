package dev.inlay.gateway.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A list can be in the cache several times: whole, and cut to its first rows for each {@code limit}. */
class CutListsTest extends RefsRig {
    private static final String POSTS = "/users?select=posts(id)";

    @ParameterizedTest
    @CsvSource({"&posts.limit=1,''", "&posts.limit=1,&posts.limit=2", "'',&posts.limit=1"})
    void aListThatIsRefusedInOneFormDoesNotComeBackStaleInAnother(String cached, String refused) {
        client = rig.serve("""
                services:
                  bank: {url: "${BANK}"}
                  crm: {url: "${CRM}", retries: 0}
                resources:
                  users: {service: bank, get: "/users/{id}"}
                  posts:
                    service: crm
                    find: {user_id: "/posts?user={key}"}
                    references: {user: {from: user_id, to: users}}
                    cache: {ttl: 10m, stale-if-error: 1h}
                routes:
                  - {path: /users/*, returns: users, plugins: [select]}
                """);
        bank.json("/users", "[{'id':7}]");
        crm.json("/posts", "[{'id':1,'user_id':7},{'id':2,'user_id':7}]", "Link", "</more>; rel=next")
                .json("/more", "[{'id':3,'user_id':7}]");
        client.get(POSTS + cached, ALICE).expect(200);
        assertThat(crm.calls()).hasSize(cached.isEmpty() ? 2 : 1);
        rig.clock.skip(Duration.ofMinutes(11));

        crm.on("GET", "/posts", seen -> seen.reply(403, "{}"));
        client.get(POSTS + refused, ALICE).expect(403);

        crm.on("GET", "/posts", seen -> seen.reply(503, "{}"));
        client.get(POSTS + cached, ALICE).expect(502);
    }
}
