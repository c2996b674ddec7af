package dev.inlay.gateway.identity;

import static dev.inlay.gateway.identity.Shop.auth;
import static dev.inlay.gateway.support.TokenIssuer.ann;
import static dev.inlay.gateway.support.TokenIssuer.jwks;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.TokenIssuer;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What holds for an {@code Idempotency-Key} under {@code caller.jwt}, with a journal in either database. */
public abstract class TokenKeyRules {
    protected static final String JWT = "{jwt: {jwks: '${LOGIN}/jwks', " + TokenIssuer.SETTINGS + "}}";

    @RegisterExtension
    protected final Rig rig = new Rig();

    protected final Shop shop = new Shop(rig);

    final Mock login = rig.mock("LOGIN");

    protected abstract Connection connect() throws SQLException;

    /** Deletes the rows that will have been pruned in 23 hours, and returns how many are left. */
    private int pruneAlmostADayAhead() throws SQLException {
        try (Connection connection = connect();
                Statement sql = connection.createStatement()) {
            sql.execute("DELETE FROM inlay_writes WHERE expires < began + "
                    + Duration.ofHours(23).toMillis());
            ResultSet count = sql.executeQuery("SELECT count(*) FROM inlay_writes");
            count.next();
            return count.getInt(1);
        }
    }

    /** Starts a gateway that has the signing keys, in place of any earlier one. */
    protected void restartWithKeys() {
        login.json("/jwks", jwks("first"));
        restart(JWT);
        shop.awaitSharing(ann(), ann());
    }

    private void restartWithoutKeys() {
        login.on("GET", "/jwks", seen -> seen.reply(503, "{}"));
        restart(JWT);
    }

    private void restart(String caller) {
        if (rig.gateway() != null) {
            rig.gateway().close();
        }
        shop.serve(caller);
    }

    @Test
    void aKeyBelongsToTheClaimsAndToNoOtherToken() {
        restartWithKeys();
        int made = shop.order("k", auth(ann()));
        Response replay = shop.startOrder(rig.client(), "k", auth(ann())).join().expect(201);
        assertThat(replay.json().get("id").asInt()).isEqualTo(made);
        assertThat(replay.header("Idempotent-Replayed")).isEqualTo("true");
        for (String other : List.of(ann("{'sub':'bob'}"), ann("{'scope':'admin'}"), ann("{'exp':1}"), ann() + "A")) {
            assertThat(shop.order("k", auth(other))).isNotEqualTo(made);
        }
        assertThat(shop.order("other", auth(ann()))).isNotEqualTo(made);
        assertThat(rig.admin().get("/transactions").expect(200).text()).doesNotContain("alias");
    }

    @Test
    void everyTokenThatUsedAKeyFindsItForADayEvenDuringAnOutage() throws SQLException {
        restartWithKeys();
        String first = ann();
        String refreshed = ann();
        int made = shop.order("k", auth(first));
        shop.order("k", auth(refreshed));
        pruneAlmostADayAhead();
        assertThat(shop.order("k", auth(ann()))).isEqualTo(made);
        restartWithoutKeys();
        assertThat(List.of(shop.order("k", auth(refreshed)), shop.order("k", auth(first))))
                .containsOnly(made);
    }

    @Test
    void aWriteFromAnOutageIsFoundAfterIt() {
        restartWithoutKeys();
        String first = ann();
        int made = shop.order("k", auth(first));
        restartWithKeys();
        assertThat(List.of(shop.order("k", auth(first)), shop.order("k", auth(ann()))))
                .containsOnly(made);
    }

    @Test
    void aRequestFindsItsOwnWriteThoughItsClaimsLeadToOneThatWasRolledBack() throws SQLException {
        restartWithKeys();
        shop.desk.on("POST", "/accounts", seen -> seen.reply(422, "{}"));
        shop.startOrder(rig.client(), "k", auth(ann())).join().expect(422);
        shop.desk.on("POST", "/accounts", seen -> seen.reply(201, "{\"id\":1}"));
        restartWithoutKeys();
        String refreshed = ann();
        shop.order("k", auth(refreshed));
        pruneAlmostADayAhead();
        restartWithKeys();
        shop.desk.forget();
        shop.order("k", auth(refreshed));
        assertThat(shop.desk.calls()).isEmpty();
    }

    @Test
    void aRefusedWriteWithAForgedTokenLeavesNothingForLong() throws SQLException {
        restartWithKeys();
        shop.desk.on("POST", "/accounts", seen -> seen.reply(401, "{}"));
        shop.startOrder(rig.client(), "k", auth(ann() + "A")).join().expect(401);
        assertThat(pruneAlmostADayAhead()).isZero();
    }

    @Test
    void replicasWithAndWithoutJwtFindEachOthersWritesByTheRawToken() {
        String token = ann();
        restart("{}");
        int before = shop.order("before", auth(token));
        restartWithKeys();
        int after = shop.order("after", auth(token));
        assertThat(shop.order("before", auth(token))).isEqualTo(before);
        restart("{}");
        assertThat(shop.order("after", auth(token))).isEqualTo(after);
    }

    @Test
    void aRetryWithARefreshedTokenWhileTheWriteRunsIsAConflict() {
        restartWithKeys();
        shop.desk.hold("POST", "/accounts");
        CompletableFuture<Response> first = shop.startOrder(rig.client(), "k", auth(ann()));
        shop.desk.await(1);
        assertThat(Stream.generate(() -> shop.startOrder(rig.client(), "k", auth(ann())))
                        .limit(4)
                        .toList())
                .allSatisfy(retry -> retry.join().expect(409));
        shop.desk.await(1).reply(201, "{\"id\":1}");
        first.join().expect(201);
    }
}
