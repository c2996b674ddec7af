package dev.inlay.inclusion.internal.journal;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.model.Percent;
import dev.inlay.model.Query;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The PostgreSQL backend of the journal, which several replicas can share. Nothing that it does on the server outlasts
 * a transaction, because a pooler such as PgBouncer may give each one another server connection.
 */
final class PostgresDatabase implements Database {
    private static final String HOST = "(?:[\\w.-]+|\\[[\\w:.]+])(?::\\d{1,5})?";
    /** The last {@code @} before the query ends the password, which people do not always encode. */
    private static final Pattern URL =
            Pattern.compile("postgres(?:ql)?://(?:(?<user>[^:?]*?)(?::(?<password>[^?]*))?@)?" + "(?<place>" + HOST
                    + "(?:," + HOST + ")*(?:/[^/?@]*)?)(?:\\?(?<query>.*))?");

    private static final Map<String, String> DRIVER_DEFAULTS = Map.of(
            "ApplicationName", "inlay",
            "connectTimeout", "3",
            "socketTimeout", "5",
            "tcpKeepAlive", "true",
            // A statement that is prepared on the server would stay on a pooler's connection.
            "prepareThreshold", "0",
            // The driver then sends its own settings while it connects, rather than with SET.
            "assumeMinServerVersion", "9.6",
            // Every host is asked for its role at each connect, since a failover may have just changed it.
            "targetServerType", "primary",
            "hostRecheckSeconds", "0");
    /** PgBouncer gives all its errors one SQLSTATE, so only the text tells a wrong URL from an outage. */
    private static final Pattern POOLER_REFUSAL =
            Pattern.compile("authentication failed|no such (database|user)|unsupported startup parameter");

    private final String address;
    private final Properties properties = new Properties();
    private final Duration lease;

    PostgresDatabase(String url) {
        Matcher parts = URL.matcher(url);
        if (!parts.matches()) {
            throw new JournalFailure("'journal' must be like postgresql://user:password@host:5432/database,"
                    + " with any '?' or '%' in the password percent-encoded");
        }
        address = parts.group("place");
        properties.putAll(DRIVER_DEFAULTS);
        for (String name : List.of("user", "password")) {
            if (parts.group(name) != null) {
                properties.put(name, Percent.decode(parts.group(name)));
            }
        }
        Query.parse(parts.group("query")).parameters().forEach(each -> properties.put(each.name(), each.value()));
        String seconds = String.valueOf(requireNonNullElse(properties.remove("lease"), "15s"));
        if (!seconds.matches("([3-9]|[1-9]\\d{1,3})s")) {
            throw new JournalFailure("'lease' in 'journal' must be from 3s to 9999s, not '" + seconds + "'");
        }
        lease = Duration.parse("PT" + seconds);
    }

    @Override
    public Connection connect() throws SQLException {
        Connection connection = open();
        try (Statement sql = connection.createStatement()) {
            connection.setAutoCommit(false);
            beginTransaction(connection);
            // Replicas may start at the same time, and only one of them may create the tables.
            sql.execute("SELECT pg_advisory_xact_lock(hashtext('inlay_journal'))");
            if (number(sql, "SELECT count(to_regclass('inlay_journal'))") == 0) {
                Database.createTables(sql, "BYTEA", "");
                sql.execute("CREATE TABLE inlay_journal (version INTEGER NOT NULL)");
                sql.execute("INSERT INTO inlay_journal VALUES (" + VERSION + ")");
            }
            checkVersion(number(sql, "SELECT max(version) FROM inlay_journal"));
            connection.commit();
            return connection;
        } catch (SQLException | JournalFailure failure) {
            connection.close();
            throw failure;
        }
    }

    private Connection open() throws SQLException {
        String problem = RootCertificate.problem(properties);
        if (problem != null) {
            throw new JournalFailure("the journal " + this + " cannot be used: " + problem);
        }
        try {
            return DriverManager.getConnection(
                    "jdbc:postgresql://" + address + (address.contains("/") ? "" : "/"), properties);
        } catch (SQLException failure) {
            if (RootCertificate.rejectedServer(failure)) {
                throw new JournalFailure("the journal " + this + " cannot be used: its server's certificate does not"
                        + " pass the check against 'sslrootcert'. " + failure.getMessage());
            }
            throw failure;
        }
    }

    @Override
    public void beginTransaction(Connection connection) throws SQLException {
        try (Statement sql = connection.createStatement()) {
            sql.execute("SET TRANSACTION ISOLATION LEVEL READ COMMITTED;"
                    // A replica that freezes in a transaction must not keep its rows locked past its lease.
                    + " SET LOCAL idle_in_transaction_session_timeout = " + lease.toMillis() + ";"
                    + " SELECT set_config('synchronous_commit', 'on', true)"
                    + " WHERE current_setting('synchronous_commit') = 'off'");
        }
    }

    private static int number(Statement sql, String query) throws SQLException {
        try (ResultSet row = sql.executeQuery(query)) {
            row.next();
            return row.getInt(1);
        }
    }

    @Override
    public String now() {
        return "(extract(epoch FROM statement_timestamp()) * 1000)::bigint";
    }

    @Override
    public Duration lease() {
        return lease;
    }

    /**
     * Matches a connection fault, a server that is starting or stopping, one with no free connection, and one that is
     * not the primary.
     */
    @Override
    public boolean isTransient(SQLException failure) {
        return requireNonNullElse(failure.getSQLState(), "").matches("08(?!004)...|57P0.|53300|25006")
                && !POOLER_REFUSAL.matcher(String.valueOf(failure.getMessage())).find();
    }

    @Override
    public String toString() {
        return "postgresql://" + address;
    }
}
