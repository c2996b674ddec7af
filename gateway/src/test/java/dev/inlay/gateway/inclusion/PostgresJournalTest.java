package dev.inlay.gateway.inclusion;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Response;
import java.io.IOException;
import java.io.InputStream;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@NeedsPrograms
class PostgresJournalTest extends JournalRules {
    @RegisterExtension
    static final PostgresServer SERVER = new PostgresServer();

    private String url;

    @BeforeEach
    void newDatabase() throws SQLException {
        url = SERVER.newDatabase();
        rig.set("JOURNAL", url);
    }

    @Override
    Connection connect() throws SQLException {
        return SERVER.connect();
    }

    @Override
    AutoCloseable outage() {
        SERVER.stop();
        return SERVER::start;
    }

    @Override
    void setVersion(int version) {
        sql("UPDATE inlay_journal SET version = " + version);
    }

    @Override
    void loadVersionOne() throws IOException {
        try (InputStream stored = getClass().getResourceAsStream("/inclusion/version-1.sql")) {
            sql(new String(stored.readAllBytes(), UTF_8));
        }
    }

    @Test
    void theSurvivorUndoesADeadReplicasWritesAndNeverTouchesALiveOnes() {
        rig.set("JOURNAL", url + "?lease=8s");
        Replica doomed = Replica.start(rig);
        Client alive = rig.serve(Services.FILE);
        CompletableFuture<Response> live = Order.CHANGE.start(alive, tenant.at(Tenant.LINK, Fault.HANGS_AFTER), KEY);
        tenant.awaitHolding();
        Client survivor = rig.serve(Services.FILE);
        List<Tenant> tenants = doomed.hangAtEveryCall(services);
        assertThat(sql("SELECT DISTINCT fence FROM inlay_writes")).containsExactly("0");

        doomed.process().close();

        // The live write is older than the dead ones, so by now it has outlasted its first lease.
        Eventually.holds(Duration.ofMinutes(1), () -> {
            assertThat(sql("SELECT id FROM inlay_writes WHERE state = 'running'"))
                    .hasSize(1);
            Replica.assertRecovered(tenants, Services.listed(rig.admin()));
        });
        assertThat(tenant.roles()).isEqualTo(Order.CHANGE.steps());
        Order.CHANGE.send(survivor, tenant, KEY).expect(409);
        tenant.release();
        assertThat(live.join().expect(200).text())
                .isEqualTo(Order.CHANGE.send(survivor, tenant, KEY).text());
        Order.CHANGE.assertComplete(tenant);
    }

    @ParameterizedTest
    @CsvSource({"PATCH notes, rollback-pending", "POST notes, in-doubt", "link PATCH accounts, rollback-pending"})
    void aReplicaThatLostItsLeaseGoesNoFurtherAndUndoesItsLateStep(String role, String outcome) {
        CompletableFuture<Response> answer = Order.CHANGE.start(rig.serve(Services.FILE), tenant.at(role, Fault.HANGS));
        tenant.awaitHolding();
        rig.serve(Services.FILE);
        Eventually.holds(Duration.ofMinutes(1), () -> {
            sql("UPDATE inlay_writes SET lease = 0 WHERE fence = 0");
            assertThat(sql("SELECT state FROM inlay_writes")).containsExactly("in-doubt");
        });
        int calls = tenant.roles().size();

        tenant.release();

        assertThat(answer.join().expect(503).json().get("outcome").asText()).isEqualTo(outcome);
        Eventually.holds(() -> assertThat(tenant.changed()).isEmpty());
        assertThat(tenant.roles().subList(calls, tenant.roles().size()))
                .allMatch(later -> later.matches("(undo|GET) .*"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCommitWhoseEndWasNotHeardIsAnsweredAsTheDatabaseHasIt(boolean lands) {
        Client client = rig.serve(Services.FILE);
        // The commit outlasts the gateway's patience, and then lands or fails.
        sql("CREATE FUNCTION linger() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_advisory_xact_lock(7);"
                + (lands ? "" : " RAISE 'lost';") + " RETURN NULL; END $$;"
                + " CREATE CONSTRAINT TRIGGER linger AFTER UPDATE ON inlay_writes INITIALLY DEFERRED FOR EACH ROW"
                + " WHEN (NEW.state = 'committed') EXECUTE FUNCTION linger()");
        CompletableFuture<Response> answer;
        try (Connection gate = connect()) {
            gate.createStatement().execute("SELECT pg_advisory_lock(7)");
            answer = Order.CREATE.start(client, tenant, KEY);
            Eventually.holds(() -> assertThat(rig.metric("inlay_journal_up")).isZero());
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
        boolean unknown = answer.join().text().contains("in-doubt");
        Services.awaitIdle(rig);
        if (lands) {
            answer.join().expect(unknown ? 503 : 201);
            Order.CREATE.send(client, tenant, KEY).expect(201);
            Order.CREATE.assertComplete(tenant);
        } else {
            answer.join().expect(503);
            assertThat(tenant.changed()).isEmpty();
        }
    }

    @Test
    void aReplicaStartsWhileTheDatabaseIsDownAndWritesOnceItIsUp() {
        SERVER.stop();
        Client client = rig.serve(Services.FILE);
        client.get("/acme/accounts/old").expect(200);
        assertThat(Order.CREATE.send(client, tenant).expect(503).text()).doesNotContain("127.0.0.1");
        rig.admin().get("/transactions").expect(503);
        SERVER.start();
        Order.CREATE.send(client, tenant).expect(201);
    }

    @Test
    void aJournalThatNoRouteNeedsDoesNotStopTheStartAndIsNotListedAsEmpty() {
        rig.set("JOURNAL", url.replace("inlay:", "inlay:secret"));
        rig.serve(WITHOUT_INCLUSION).get("/acme/accounts/old").expect(200);
        assertThat(rig.admin().get("/transactions").expect(503).text()).contains("authentication failed");
    }

    @Test
    void aWrongUrlStopsTheStartAndShowsNoPassword() {
        Map.of(
                        url.replace("inlay:", "inlay:secret"),
                        "password authentication failed",
                        url + "?lease=soon",
                        "'lease'",
                        url.replace("inlay:", "inlay:secret?"),
                        "percent-encoded")
                .forEach((wrong, why) -> {
                    rig.set("JOURNAL", wrong);
                    assertThatThrownBy(() -> rig.serve(Services.FILE))
                            .hasMessageContaining(why)
                            .hasMessageNotContaining("secret");
                });
    }
}
