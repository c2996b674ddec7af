package dev.inlay.gateway.upstream;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.extension.RegisterExtension;

/** For tests of {@code auth}: a service, and a token endpoint that issues issued-1, issued-2 and so on, for an hour each. */
abstract class AuthRig {
    static final String SECRET = "s3cret";
    static final String OAUTH2 =
            "oauth2: {token-url: '${LOGIN}/token', client-id: inlay, client-secret: " + SECRET + "}";
    static final String[] ALICE = {"Authorization", "Bearer alice"};

    @RegisterExtension
    final Rig rig = new Rig();

    final Mock login = rig.mock("LOGIN").on("POST", "/token", this::issue);
    final Mock bank =
            rig.mock("BANK").on("GET", "/*", seen -> seen.reply(200, "{\"user\":\"" + seen.param("id") + "\"}"));
    final Mock crm = rig.mock("CRM").on("GET", "/*", AuthRig::found);
    Client client;

    private final AtomicInteger issued = new AtomicInteger();
    private final AtomicInteger users = new AtomicInteger();

    void issue(Seen seen) {
        seen.reply(
                200,
                "{\"access_token\":\"issued-%d\",\"token_type\":\"bearer\",\"expires_in\":3600}"
                        .formatted(issued.incrementAndGet()));
    }

    static void found(Seen seen) {
        seen.reply(200, "{\"id\":\"" + seen.path().substring(seen.path().lastIndexOf('/') + 1) + "\"}");
    }

    static String file(String serviceKeys) {
        return """
                limits: {deadline: 999h}
                services:
                  bank: {url: "${BANK}", timeout: 999h}
                  crm: {url: "${CRM}", timeout: 99h, breaker: {failures: 1}, %s}
                resources:
                  users: {service: crm, id-pattern: 'U\\d+', get: "/users/{id}", cache: {ttl: 999h}}
                routes:
                  - {path: /rows, service: bank, plugins: [embed], allow: ["*"]}
                  - {path: /closed, service: bank, plugins: [embed]}
                  - {path: /users/*, returns: users, plugins: [select]}
                """.formatted(serviceKeys);
    }

    void serve(String auth) {
        client = rig.serve(file("auth: {" + auth + "}"));
    }

    /** Starts a request that looks up a user whom no request has asked for. */
    CompletableFuture<Response> start() {
        return client.start("GET", "/rows?embed=user&id=U" + users.incrementAndGet(), null, ALICE);
    }

    Response embed() {
        return start().join();
    }

    /** The bearer token of each call that the service has seen. */
    List<String> tokens() {
        return crm.calls().stream()
                .map(seen -> String.valueOf(seen.header("Authorization")).replace("Bearer ", ""))
                .toList();
    }

    /** Makes a lookup, and returns the token that it carried. */
    String nextToken() {
        embed().expect(200);
        return tokens().get(tokens().size() - 1);
    }
}
