package dev.inlay.gateway.inclusion;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds for a journal in either database, seen through a gateway. */
abstract class JournalRules {
    static final String[] KEY = {"Idempotency-Key", "k", "Authorization", "Bearer ann"};
    static final String WITHOUT_INCLUSION = Services.FILE.replace("[inclusion]", "[]");

    @RegisterExtension
    final Rig rig = new Rig();

    final Services services = new Services(rig);
    final Tenant tenant = services.tenant("acme");

    abstract Connection connect() throws SQLException;

    /** Makes the journal unwritable, until what it gives is closed. */
    abstract AutoCloseable outage() throws SQLException;

    abstract void setVersion(int version);

    /** Puts the stored journal of format version 1 in place. */
    abstract void loadVersionOne() throws IOException;

    /** Runs SQL, and gives the first column. */
    List<String> sql(String text) {
        try (Connection connection = connect();
                Statement statement = connection.createStatement()) {
            List<String> column = new ArrayList<>();
            if (statement.execute(text)) {
                for (ResultSet rows = statement.getResultSet(); rows.next(); ) {
                    column.add(
                            rows.getObject(1) instanceof byte[] bytes
                                    ? new String(bytes, ISO_8859_1)
                                    : rows.getString(1));
                }
            }
            return column;
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
    }

    private void age(Duration by) {
        sql("UPDATE inlay_writes SET began = began - %d, expires = expires - %1$d".formatted(by.toMillis()));
    }

    @Test
    void eachStepIsStoredBeforeItIsSent() {
        Order.CREATE.start(rig.serve(Services.FILE), tenant.at("POST notes", Fault.HANGS));
        tenant.awaitHolding();
        JsonNode stored = Response.tree(sql("SELECT steps FROM inlay_writes").get(0));
        assertThat(stored.findValuesAsText("state")).containsExactly("done", "done", "sent");
        assertThat(stored.findValuesAsText("delete")).containsExactly("/acme/addresses/r1", "/acme/accounts/r2");
        tenant.release();
    }

    @Test
    void ofManyRequestsWithOneKeyJustOneWrites() {
        Client client = rig.serve(Services.FILE);
        List<CompletableFuture<Response>> all = Stream.generate(() -> Order.CREATE.start(client, tenant, KEY))
                .limit(16)
                .toList();
        assertThat(all.stream().map(answer -> answer.join().status()))
                .contains(201)
                .isSubsetOf(201, 409);
        Order.CREATE.assertComplete(tenant);
    }

    @Test
    void aKeyStandsForADayAndThenItsEntryIsPruned() {
        Client client = rig.serve(Services.FILE);
        Response first = Order.CREATE.send(client, tenant, KEY).expect(201);
        Order.CHANGE.send(client, services.tenant("keyless")).expect(200);
        age(Duration.ofHours(23));
        Eventually.holds(() -> assertThat(sql("SELECT id FROM inlay_writes")).hasSize(1));
        assertThat(Order.CREATE.send(client, tenant, KEY).text()).isEqualTo(first.text());
        age(Duration.ofHours(2));
        Eventually.holds(() -> assertThat(sql("SELECT id FROM inlay_writes")).isEmpty());
        assertThat(sql("SELECT id FROM inlay_patches")).isEmpty();
        assertThat(Order.CREATE.send(client, tenant, KEY).expect(201).text()).isNotEqualTo(first.text());
    }

    @Test
    void whatIsUnfinishedIsNeverPrunedThoughItsKeyRunsOut() {
        Client client = rig.serve(Services.FILE);
        Order.CREATE
                .send(client, tenant.at("POST notes", Fault.BROKEN_AFTER), KEY)
                .expect(502);
        age(Duration.ofDays(400));
        Order.CREATE.send(client, tenant, KEY).expect(201);
        age(Duration.ofDays(400));
        Eventually.holds(() -> assertThat(sql("SELECT state FROM inlay_writes")).containsExactly("in-doubt"));
        Eventually.holds(() -> assertThat(rig.metric("inlay_transactions_unfinished", "in-doubt"))
                .isEqualTo(1));
    }

    @Test
    void dismissingAWriteEndsItsRetriesAndKeepsItsKey() {
        tenant.at(Tenant.LINK, Fault.REFUSED).at("undo DELETE mandates", Fault.BUSY, Fault.HANGS);
        Client client = rig.serve(Services.FILE);
        Response first = Order.CREATE.send(client, tenant, KEY).expect(403);
        String path = "/transactions/" + first.json().get("transaction").asText();
        tenant.awaitHolding();
        rig.admin().send("DELETE", path, null).expect(204);
        tenant.release();
        Eventually.holds(() -> assertThat(tenant.changed()).noneMatch(row -> row.startsWith("mandates")));
        assertThat(Order.CREATE.send(client, tenant, KEY).text()).isEqualTo(first.text());
        rig.admin().send("DELETE", path, null).expect(404);
        rig.admin().send("DELETE", "/transactions/%00", null).expect(404);
        rig.admin().get("/transactions").expect(200, "[]");
        assertThat(tenant.changed()).hasSize(3);
    }

    @Test
    void aKeyReplaysThePresentOutcome() {
        tenant.at(Tenant.LINK, Fault.REFUSED).at("undo DELETE mandates", Fault.BUSY, Fault.REFUSED);
        Client client = rig.serve(Services.FILE);
        String first = Order.CREATE.send(client, tenant, KEY).expect(403).text();
        Services.awaitIdle(rig);

        Response again = Order.CREATE.send(client, tenant, KEY).expect(403);

        assertThat(again.header("Idempotent-Replayed")).isEqualTo("true");
        assertThat(again.text())
                .isNotEqualTo(first)
                .isEqualTo(first.replace("rollback-pending", "rollback-failed")
                        .replace(
                                "are not undone yet; the gateway keeps trying",
                                "could not be undone; an operator must look"));
    }

    @Test
    void aKeyRunsAnewOnceItsRollbackHasFinishedEvenIfAnEarlierReleaseKeptIt() {
        Client client = rig.serve(Services.FILE);
        tenant.at(Tenant.LINK, Fault.REFUSED).at("undo DELETE mandates", Fault.BUSY);
        assertThat(Order.CREATE.send(client, tenant, KEY).text()).contains("rollback-pending");
        Services.awaitIdle(rig);
        assertThat(sql("SELECT key_digest FROM inlay_writes WHERE key_digest IS NOT NULL"))
                .isEmpty();
        String first = Order.CREATE.send(client, tenant, KEY).expect(201).text();

        sql("UPDATE inlay_writes SET state = 'rolled-back'");

        assertThat(Order.CREATE.send(client, tenant, KEY).expect(201).text()).isNotEqualTo(first);
    }

    @Test
    void unfinishedWritesAreListedAndUndoneWhenNoRouteHasInclusionAnyMore() {
        Client client = rig.serve(Services.FILE);
        Order.CREATE.send(client, services.tenant("doubtful").at("POST notes", Fault.BROKEN_AFTER));
        tenant.at(Tenant.LINK, Fault.REFUSED).at("undo DELETE mandates", Fault.BUSY, Fault.HANGS);
        Order.CREATE.send(client, tenant).expect(403);
        tenant.awaitHolding();
        rig.gateway().close();

        client = rig.serve(WITHOUT_INCLUSION);

        Services.awaitIdle(rig);
        assertThat(tenant.changed()).isEmpty();
        assertThat(Services.listed(rig.admin())).containsOnlyKeys("doubtful");
        rig.configure(Services.FILE);
        rig.admin().send("POST", "/reload", null).expect(200);
        Order.CREATE.send(client, tenant).expect(201);
    }

    @Test
    void aRunningWriteCannotBeDismissed() {
        CompletableFuture<Response> answer =
                Order.CREATE.start(rig.serve(Services.FILE), tenant.at("POST notes", Fault.HANGS));
        tenant.awaitHolding();
        String id = Services.listed(rig.admin()).get("acme").get("id").asText();
        rig.admin().send("DELETE", "/transactions/" + id, null).expect(409);
        tenant.release();
        answer.join().expect(201);
    }

    @Test
    void noCredentialIsStoredEvenWhereAServiceEchoesIt() {
        services.mock.on(
                "POST",
                "/acme/notes",
                seen -> seen.reply(500, "{\"for\":\"" + seen + seen.header("Authorization") + "\"}"));
        String[] headers = {"Authorization", "Bearer secret-1", "Cookie", "id=secret-2", "Idempotency-Key", "secret-3"};
        Client client = rig.serve(Services.FILE);
        Supplier<Response> send =
                () -> client.send("PATCH", "/acme/accounts/old?api_key=secret-4", Order.CHANGE.body(), headers);
        assertThat(send.get().expect(502).text())
                .contains("secret-1", "secret-4")
                .isEqualTo(send.get().text());
        for (String column : List.of("steps", "answer", "key_digest", "fingerprint")) {
            assertThat(sql("SELECT " + column + " FROM inlay_writes"))
                    .singleElement()
                    .asString()
                    .doesNotContain("secret", "janitor");
        }
        assertThat(sql("SELECT attributes FROM inlay_patches")).isNotEmpty().noneMatch(text -> text.contains("secret"));
    }

    @Test
    void whileItCannotBeWrittenWritesAreRefusedUnsentAndReadsGoOn() throws Exception {
        Client client = rig.serve(Services.FILE);
        AutoCloseable outage = outage();
        try (outage) {
            for (Order order : List.of(Order.CREATE, Order.CHANGE)) {
                assertThat(order.send(client, tenant, KEY).expect(503).text()).contains("journal", "rolled-back");
            }
            assertThat(services.mock.calls()).isEmpty();
            client.get("/acme/accounts/old").expect(200);
            assertThat(rig.metric("inlay_journal_up")).isZero();
        }
        Order.CREATE.send(client, tenant, KEY).expect(201);
        Order.CREATE.assertComplete(tenant);
    }

    @ParameterizedTest
    @ValueSource(strings = {"POST notes", Tenant.LINK})
    void aWriteThatLosesItsJournalGoesNoFurtherAndIsUndoneWhenItIsBack(String role) throws Exception {
        CompletableFuture<Response> answer =
                Order.CHANGE.start(rig.serve(Services.FILE), tenant.at(role, Fault.HANGS_AFTER));
        tenant.awaitHolding();
        AutoCloseable outage = outage();
        try (outage) {
            tenant.release();
            assertThat(answer.join().expect(503).json().get("outcome").asText()).isEqualTo("rollback-pending");
            assertThat(tenant.roles()).endsWith(role);
        }
        Services.awaitIdle(rig);
        assertThat(tenant.changed()).isEmpty();
        rig.admin().get("/transactions").expect(200, "[]");
    }

    @Test
    void aJournalFromANewerReleaseIsRefusedAndLeftAsItIs() {
        tenant.at(Tenant.LINK, Fault.REFUSED).at("undo DELETE mandates", Fault.BUSY, Fault.HANGS);
        Order.CREATE.send(rig.serve(Services.FILE), tenant).expect(403);
        tenant.awaitHolding();
        rig.gateway().close();
        setVersion(2);
        String everything = "SELECT id || fence || state || lease FROM inlay_writes";
        List<String> before = sql(everything);
        assertThatThrownBy(() -> rig.serve(Services.FILE))
                .hasMessageContainingAll("version 2", "newer release", "untouched");
        assertThat(sql(everything)).hasSize(1).isEqualTo(before);

        setVersion(1);
        rig.serve(Services.FILE);
        Eventually.holds(() -> assertThat(tenant.changed()).isEmpty());
    }

    /** The stored journal is never to be made again: a later release must open it as it is. */
    @Test
    void aJournalOfVersionOneOpensAndItsWritesGoOn() throws IOException {
        // The services are brought to where the journal's writes had left them.
        Client scratch = rig.serve(Services.FILE.replace("${JOURNAL:inlay-journal.db}", "scratch.db"));
        Tenant killed = services.tenant("killed");
        Order.CHANGE.send(scratch, killed).expect(200);
        loadVersionOne();
        // Its times are brought to the present.
        sql("UPDATE inlay_writes SET lease = 0 WHERE lease IS NOT NULL");
        sql("UPDATE inlay_writes SET expires = expires - began + %d, began = %1$d"
                .formatted(System.currentTimeMillis()));

        Client client = rig.serve(Services.FILE);

        Services.awaitIdle(rig);
        assertThat(killed.changed()).isEmpty();
        Map<String, JsonNode> listed = Services.listed(rig.admin());
        assertThat(listed).containsOnlyKeys("doubtful");
        assertThat(listed.get("doubtful").findValuesAsText("state"))
                .containsExactly("in-doubt", "undone", "undone", "in-doubt");
        assertThat(Order.CREATE
                        .send(client, tenant, KEY)
                        .expect(201)
                        .json()
                        .at("/included/Note/0/id")
                        .asText())
                .isEqualTo("r3");
        assertThat(tenant.roles()).isEmpty();
    }
}
