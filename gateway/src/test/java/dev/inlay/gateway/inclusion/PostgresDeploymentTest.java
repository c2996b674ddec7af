package dev.inlay.gateway.inclusion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.SelfSigned;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The journal on PostgreSQL as it is really run: behind PgBouncer, with a standby, and over TLS. */
@NeedsPrograms
class PostgresDeploymentTest {
    @RegisterExtension
    static final PostgresServer SERVER = new PostgresServer();

    @RegisterExtension
    final Rig rig = new Rig();

    private final Services services = new Services(rig);
    private final int pooler = Program.freePort();
    private String url;

    @BeforeEach
    void newDatabase() throws SQLException {
        url = SERVER.newDatabase();
    }

    private Client serve(String journal) {
        rig.set("JOURNAL", journal);
        return rig.serve(Services.FILE);
    }

    private String pooled() throws IOException {
        rig.closing(SERVER.pgBouncer(pooler));
        return url.replaceFirst(":\\d+/journal\\d+", ":" + pooler + "/journal");
    }

    /** Runs SQL as another client of the pooler, and returns the first column. */
    private List<String> neighbour(String sql) throws SQLException {
        String jdbc = "jdbc:postgresql://127.0.0.1:" + pooler + "/journal?prepareThreshold=0";
        try (Connection connection = DriverManager.getConnection(jdbc, "inlay", PostgresServer.PASSWORD);
                Statement statement = connection.createStatement()) {
            List<String> column = new ArrayList<>();
            if (statement.execute(sql)) {
                for (ResultSet rows = statement.getResultSet(); rows.next(); ) {
                    column.add(rows.getString(1));
                }
            }
            return column;
        }
    }

    @Test
    void replicasShareAJournalThroughPgBouncerInTransactionMode() throws IOException {
        String journal = pooled();
        List<Client> replicas = List.of(serve(journal), serve(journal));
        List<CompletableFuture<Response>> all = IntStream.range(0, 20)
                .mapToObj(i -> Order.CHANGE.start(replicas.get(i % 2), services.tenant("t" + i), JournalRules.KEY))
                .toList();

        for (int i = 0; i < all.size(); i++) {
            Tenant tenant = services.tenant("t" + i);
            assertThat(all.get(i).join().expect(200).text())
                    .isEqualTo(Order.CHANGE
                            .send(replicas.get((i + 1) % 2), tenant, JournalRules.KEY)
                            .text());
            Order.CHANGE.assertComplete(tenant);
        }
    }

    @Test
    void theJournalsSettingsHoldInItsTransactionsAndReachNoOtherClientOfThePooler() throws Exception {
        String journal = pooled();
        neighbour("SET synchronous_commit = off; SET default_transaction_isolation = 'serializable'");
        String session = "SELECT name || '=' || setting FROM pg_settings UNION ALL SELECT name FROM"
                + " pg_prepared_statements UNION ALL SELECT locktype FROM pg_locks WHERE locktype = 'advisory'";
        List<String> before = neighbour(session);
        Client client = serve(journal);
        neighbour("ALTER TABLE inlay_writes ADD settings TEXT DEFAULT current_setting('synchronous_commit') || ', '"
                + " || current_setting('transaction_isolation') || ', '"
                + " || current_setting('idle_in_transaction_session_timeout')");

        Order.CHANGE.send(client, services.tenant("acme"), JournalRules.KEY).expect(200);

        assertThat(neighbour("SELECT settings FROM inlay_writes")).containsExactly("on, read committed, 15s");
        assertThat(neighbour(session)).isEqualTo(before);
    }

    @Test
    void aUrlThatPgBouncerRefusesStopsTheStart() throws IOException {
        String journal = pooled();
        assertThatThrownBy(() -> serve(journal.replace("inlay:", "inlay:secret")))
                .hasMessageContaining("authentication failed")
                .hasMessageNotContaining("secret");
        assertThatThrownBy(() -> serve(journal + "s")).hasMessageContaining("no such database");
    }

    @Test
    void ofSeveralHostsThePrimaryIsFoundAndFoundAgainAfterAFailover() throws IOException {
        PostgresServer standby = new PostgresServer();
        standby.follow(SERVER);
        rig.closing(() -> standby.afterAll(null));
        Client client = serve(url.replace("@", "@127.0.0.1:" + standby.port + ","));
        Tenant tenant = services.tenant("acme");
        String first =
                Order.CREATE.send(client, tenant, JournalRules.KEY).expect(201).text();

        SERVER.stop();
        Order.CREATE.send(client, services.tenant("between")).expect(503);
        standby.promote();

        assertThat(Order.CREATE.send(client, tenant, JournalRules.KEY).text()).isEqualTo(first);
        Order.CREATE.send(client, services.tenant("after")).expect(201);
        Eventually.holds(() -> assertThat(rig.metric("inlay_journal_up")).isEqualTo(1));
    }

    @Test
    void aRootCertificateThatIsMissingOrDoesNotFitStopsTheStartAndNamesItsParameter() throws IOException {
        Path other = Files.createDirectory(rig.folder().resolve("other"));
        SelfSigned.write(rig.folder(), "localhost");
        SelfSigned.write(other, "localhost");
        SERVER.useTls(rig.folder());
        String verified = url + "?sslmode=verify-ca&sslrootcert=";
        Order.CREATE
                .send(serve(verified + rig.folder().resolve("cert.pem")), services.tenant("acme"))
                .expect(201);
        assertThatThrownBy(() -> serve(verified + other.resolve("cert.pem")))
                .hasMessageContainingAll("does not pass", "sslrootcert");

        // A missing file must not pass for an outage, even during one.
        SERVER.stop();
        Map.of(
                        verified + other.resolve("none.pem"), "none.pem does not exist",
                        verified + rig.write("empty.pem", ""), "empty.pem holds no certificate",
                        url + "?ssl=true&sslrootcert=" + other.resolve("gone.pem"), "gone.pem does not exist")
                .forEach((wrong, why) ->
                        assertThatThrownBy(() -> serve(wrong)).hasMessageContainingAll(why, "sslrootcert"));
    }
}
