package dev.inlay.gateway.identity;

import static dev.inlay.gateway.identity.Shop.auth;
import static dev.inlay.gateway.support.TokenIssuer.ann;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.internal.server.Gateway;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.TokenIssuer;
import dev.inlay.internal.limits.Clock;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SqliteTokenKeyTest extends TokenKeyRules {
    @Override
    protected Connection connect() throws SQLException {
        return DriverManager.getConnection(
                "jdbc:sqlite:" + rig.folder().resolve("inlay-journal.db") + "?busy_timeout=30000");
    }

    @Test
    void aWriteWaitsForKeysThatAreBeingFetched() {
        restartWithKeys();
        int made = shop.order("k", auth(ann()));
        rig.gateway().close();
        login.hold("GET", "/jwks").forget();
        CompletableFuture<Void> waiting = new CompletableFuture<>();
        // This clock tells when the write begins its wait, and never ends that wait.
        Clock clock = new Clock() {
            @Override
            public long nanos() {
                return System.nanoTime();
            }

            @Override
            public Timer after(long nanos, Runnable task) {
                if (nanos != Duration.ofSeconds(2).toNanos()) {
                    return SYSTEM.after(nanos, task);
                }
                waiting.complete(null);
                return Timer.NONE;
            }
        };
        Gateway gateway = rig.closing(Gateway.start(rig.configure(Shop.routes(JWT)), rig.environment(), clock));

        CompletableFuture<Response> retry = shop.startOrder(new Client(gateway.url()), "k", auth(ann()));
        CompletableFuture.anyOf(waiting, retry).join();
        login.await(1).reply(200, TokenIssuer.jwks("first"));

        assertThat(retry.join().expect(201).json().get("id").asInt()).isEqualTo(made);
    }

    @Test
    void aWriteGoesAheadWhenTheKeySetHangs() {
        login.hold("GET", "/jwks");
        shop.serve(JWT);
        String token = ann();
        assertThat(shop.replays(auth(token), auth(token))).isTrue();
    }

    @Test
    void aJournalThatCannotStoreAnAliasRefusesTheWrite() throws SQLException {
        restartWithKeys();
        try (Connection other = connect()) {
            other.createStatement().execute("BEGIN IMMEDIATE");
            Response refused =
                    shop.startOrder(rig.client(), "k", auth(ann())).join().expect(503);
            assertThat(refused.header("Retry-After")).isEqualTo("1");
        }
        assertThat(shop.desk.calls()).isEmpty();
    }
}
