package dev.inlay.gateway.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Seen;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** With {@code on-write: entity} a POST invalidates no entity, and the one that it creates must still show at once. */
class CreatedEntitiesTest extends RefsRig {
    @Test
    void aCallFromBeforeAPostDoesNotTellALaterRequestThatTheEntityIsAbsent() {
        serve("", "", "find: {}, get: '/users/{id}', cache: {ttl: 1h, on-write: entity}");
        crm.hold("GET", "/users/*").on("POST", "/users", seen -> seen.reply(201, "{}"));
        CompletableFuture<Response> early = start("users-1", ALICE);
        Seen beforeThePost = crm.await(1);
        client.send("POST", "/users", "{'id':'users-1'}", ALICE).expect(201);

        // The call for a request's own key shows that it has joined the call for the common one.
        crm.on("GET", "/users/*", seen -> seen.reply(200, "{}"));
        CompletableFuture<Response> late = start("users-1,users-2", ALICE);
        crm.await(3);
        beforeThePost.reply(404, "{}");

        early.join().expect(404);
        assertThat(late.join().expect(200).json().get("_embedded")).hasSize(2);
    }
}
