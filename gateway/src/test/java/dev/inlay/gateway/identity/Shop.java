package dev.inlay.gateway.identity;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A gateway with some {@code caller} settings, in front of cached users and compound writes of accounts. Each row shows
 * which call made it, so two requests that get the same row were taken for one caller. Headers are given as names and
 * values in turn.
 */
public final class Shop {
    private static final String ROUTES = """
            journal: ${JOURNAL:}
            services:
              bank: {url: "${BANK}"}
              crm:
                url: ${CRM}
                timeout: 1h
                forward-headers: [Authorization, Cookie, Accept-Language]
                forward-query: [region]
              desk: {url: "${DESK}", forward-headers: "${DESK_HEADER:Authorization}"}
            resources:
              users: {service: crm, id-pattern: 'U.+', find: {id: "/users?ids={keys}"}, cache: {ttl: 1d}}
              notes: {service: desk, type: Note, get: "/notes/{id}"}
              accounts: {service: desk, get: "/accounts/{id}", includes: {notes: /accounts/this/notes}}
            routes:
              - {path: /rows, service: bank, plugins: [embed]}
              - {path: /accounts/*, returns: accounts, plugins: [inclusion]}
            """;
    private static final String ORDER = "{'data': {'attributes': {'name': 'Acme'}},"
            + " 'included': {'Note': [{'method': 'post', 'uri': '/accounts/this/notes', 'attributes': {}}]}}";

    public final Mock bank;
    public final Mock crm;
    public final Mock desk;

    private final Rig rig;
    private final AtomicInteger calls = new AtomicInteger();

    public Shop(Rig rig) {
        this.rig = rig;
        bank = rig.mock("BANK")
                .on(
                        "GET",
                        "/rows",
                        seen -> seen.reply(200, "{\"refs\":[\"" + String.join("\",\"", seen.keys("refs")) + "\"]}"));
        crm = rig.mock("CRM").on("GET", "/users", this::replyWithUsers);
        desk = rig.mock("DESK").on("POST", "/*", seen -> seen.reply(201, "{\"id\":" + calls.incrementAndGet() + "}"));
    }

    public static String[] auth(String authorization, String... more) {
        return Stream.concat(Stream.of("Authorization", authorization), Stream.of(more))
                .toArray(String[]::new);
    }

    public static String routes(String caller) {
        return ROUTES + "caller: " + caller + "\n";
    }

    public void serve(String caller) {
        rig.serve(routes(caller));
    }

    public void reload(String caller) {
        rig.configure(routes(caller));
        rig.admin().send("POST", "/reload", null).expect(200);
    }

    void replyWithUsers(Seen seen) {
        int call = calls.incrementAndGet();
        seen.reply(
                200,
                seen.keys("ids").stream()
                        .map(id -> "{\"id\":\"" + id + "\",\"call\":" + call + "}")
                        .collect(Collectors.joining(",", "[", "]")));
    }

    CompletableFuture<Response> startEmbed(String ids, String... headers) {
        return rig.client().start("GET", "/rows?embed=refs&refs=" + ids, null, headers);
    }

    /** The number of the call that fetched a user. */
    public int fetchedBy(Client client, String id, String... headers) {
        return client.get("/rows?embed=refs&refs=" + id, headers)
                .expect(200)
                .json()
                .at("/_embedded/" + id)
                .required("call")
                .asInt();
    }

    /** Whether the second request gets what was fetched for the first. */
    public boolean shares(String[] first, String[] second) {
        String id = "U" + UUID.randomUUID();
        return fetchedBy(rig.client(), id, first) == fetchedBy(rig.client(), id, second);
    }

    public boolean shares(String firstAuthorization, String secondAuthorization) {
        return shares(auth(firstAuthorization), auth(secondAuthorization));
    }

    /** Waits for a fetch of the keys to make two tokens one caller. */
    public void awaitSharing(String first, String second) {
        Eventually.holds(() -> assertThat(shares(first, second)).isTrue());
    }

    public CompletableFuture<Response> startOrder(Client client, String key, String... headers) {
        String[] all = Stream.concat(Stream.of("Idempotency-Key", key), Stream.of(headers))
                .toArray(String[]::new);
        return client.start("POST", "/accounts", ORDER, all);
    }

    /** The id of the account that a compound write made or replayed. */
    public int order(String key, String... headers) {
        return startOrder(rig.client(), key, headers)
                .join()
                .expect(201)
                .json()
                .required("id")
                .asInt();
    }

    /** Whether the second write is a replay of the first. */
    public boolean replays(String[] first, String[] second) {
        String key = UUID.randomUUID().toString();
        return order(key, first) == order(key, second);
    }
}
