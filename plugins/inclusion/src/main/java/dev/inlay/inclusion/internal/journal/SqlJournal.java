package dev.inlay.inclusion.internal.journal;

import dev.inlay.json.Json;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Implements the journal in SQL that both SQLite and PostgreSQL accept. A write is one row, so recording a step takes
 * one statement.
 */
final class SqlJournal implements Journal {
    private static final Logger LOG = LoggerFactory.getLogger(SqlJournal.class);
    /**
     * A finished write is kept this long even without a key, for an owner that missed the confirmation of its commit.
     */
    private static final long RETENTION_MILLIS = Duration.ofMinutes(1).toMillis();

    private static final int MAX_CLAIMED = 64;
    private static final int MAX_PRUNED = 20_000;
    private static final String WHERE_OWNED = " WHERE id = ? AND fence = ? AND state <> 'committed'";
    private static final String STORED = "SELECT id, fence, state, began, lease IS NOT NULL, steps FROM inlay_writes";

    private final Database database;
    private final GroupCommit commits;
    private final String now;
    private final String leaseEnd;
    private final String insert;
    private final String progress;
    private final String settle;

    private SqlJournal(Vertx vertx, Database database) {
        this.database = database;
        this.commits = new GroupCommit(vertx, database);
        this.now = database.now();
        this.leaseEnd = lease().isZero() ? "0" : now + " + " + lease().toMillis();
        this.insert = "INSERT INTO inlay_writes (id, fence, state, began, lease, key_digest, fingerprint, steps)"
                + " VALUES (?, 0, 'running', " + now + ", " + leaseEnd + ", ?, ?, ?) ON CONFLICT DO NOTHING";
        this.progress = "UPDATE inlay_writes SET steps = ?, lease = " + leaseEnd + WHERE_OWNED;
        this.settle = "UPDATE inlay_writes SET steps = ?, state = ?, answer = coalesce(answer, ?),"
                + " lease = CASE WHEN ? THEN " + leaseEnd + " END,"
                + " key_digest = CASE WHEN ? THEN key_digest END,"
                + " expires = CASE WHEN ? THEN " + now + " + CASE WHEN ? AND key_digest IS NOT NULL THEN "
                + KEY_TTL.toMillis() + " ELSE " + RETENTION_MILLIS + " END END" + WHERE_OWNED;
    }

    static Future<Journal> open(Vertx vertx, Database database) {
        SqlJournal journal = new SqlJournal(vertx, database);
        return journal.commits.submit(session -> (Journal) journal).recover(failure -> {
            if (failure.getCause() instanceof SQLException sql && database.isTransient(sql)) {
                LOG.warn("Compound writes are refused for now: {}", failure.getMessage());
                return Future.succeededFuture(journal);
            }
            return journal.close().transform(closed -> Future.failedFuture(failure));
        });
    }

    @Override
    public Duration lease() {
        return database.lease();
    }

    @Override
    public Future<Optional<EarlierWrite>> begin(JournalEntry entry, @Nullable KeyDigests keyDigests) {
        String key = keyDigests == null ? null : keyDigests.key();
        String fingerprint = keyDigests == null ? null : keyDigests.fingerprint();
        return commits.submit(session -> {
            // Another replica may free the key between any two of these statements.
            while (session.update(insert, entry.id(), key, fingerprint, entry.steps()) == 0) {
                // An earlier release leaves the key on a write whose rollback finished late.
                session.update(
                        "UPDATE inlay_writes SET key_digest = NULL WHERE key_digest = ? AND (state = 'rolled-back'"
                                + " OR (state <> 'running' AND began + " + KEY_TTL.toMillis() + " < " + now + "))",
                        key);
                List<EarlierWrite> earlier = session.query(
                        "SELECT id, fingerprint, state, answer FROM inlay_writes"
                                + " WHERE (key_digest = ? AND state <> 'rolled-back') OR id = ?",
                        SqlJournal::earlier,
                        key,
                        entry.id());
                if (!earlier.isEmpty()) {
                    return Optional.of(earlier.get(0));
                }
            }
            saveValues(session, entry);
            return Optional.empty();
        });
    }

    @Override
    public Future<byte[]> followAliases(List<? extends KeyAlias> aliases, byte[] secret) {
        return commits.submit(session -> new KeyAliases(database).follow(session, aliases, secret));
    }

    private static EarlierWrite earlier(ResultSet row) throws SQLException {
        byte[] response = row.getBytes(4);
        return new EarlierWrite(
                row.getString(1),
                row.getString(2),
                WriteState.of(row.getString(3)),
                response == null ? null : Buffer.buffer(response));
    }

    @Override
    public Future<SaveResult> save(JournalEntry entry) {
        return commits.submit(session -> {
            int changed = entry.state() == WriteState.RUNNING
                    ? session.update(progress, entry.steps(), entry.id(), entry.fence())
                    : session.update(
                            settle,
                            entry.steps(),
                            entry.state().label(),
                            entry.response(),
                            entry.owned(),
                            entry.keepsKey(),
                            entry.state().isFinished(),
                            entry.keepsKey(),
                            entry.id(),
                            entry.fence());
            if (changed == 0) {
                return state(session, entry.id(), "").orElse(null) == WriteState.COMMITTED
                        ? SaveResult.COMMITTED
                        : SaveResult.FENCED;
            }
            if (entry.state().isFinished()) {
                dropValues(session, entry.id());
            } else {
                saveValues(session, entry);
            }
            return SaveResult.SAVED;
        });
    }

    private static void saveValues(JdbcSession session, JournalEntry entry) throws SQLException {
        for (Map.Entry<Integer, Json> values : entry.values().entrySet()) {
            session.update(
                    "INSERT INTO inlay_patches VALUES (?, ?, ?)"
                            + " ON CONFLICT (id, step) DO UPDATE SET attributes = excluded.attributes",
                    entry.id(),
                    values.getKey(),
                    values.getValue().toBytes());
        }
    }

    private static void dropValues(JdbcSession session, String id) throws SQLException {
        session.update("DELETE FROM inlay_patches WHERE id = ?", id);
    }

    private static Optional<WriteState> state(JdbcSession session, String id, String condition) throws SQLException {
        return session
                .query(
                        "SELECT state FROM inlay_writes WHERE id = ?" + condition,
                        row -> WriteState.of(row.getString(1)),
                        id)
                .stream()
                .findFirst();
    }

    @Override
    public Future<Void> renew(Map<String, Long> fences) {
        return setLeases(fences, leaseEnd);
    }

    @Override
    public Future<Void> release(Map<String, Long> fences) {
        return setLeases(fences, "0");
    }

    private Future<Void> setLeases(Map<String, Long> fences, String end) {
        String sql = "UPDATE inlay_writes SET lease = " + end + WHERE_OWNED + " AND lease IS NOT NULL";
        return commits.submit(session -> {
                    for (Map.Entry<String, Long> write : fences.entrySet()) {
                        session.update(sql, write.getKey(), write.getValue());
                    }
                    return fences;
                })
                .mapEmpty();
    }

    @Override
    public Future<List<StoredWrite>> claim(Predicate<String> held) {
        String lapsed = " expires IS NULL AND lease <= " + now;
        return commits.submit(session -> {
            List<StoredWrite> claimed = new ArrayList<>();
            for (String id : session.query(
                    "SELECT id FROM inlay_writes WHERE" + lapsed + " ORDER BY began", row -> row.getString(1))) {
                if (claimed.size() < MAX_CLAIMED
                        && !held.test(id)
                        && session.update(
                                        "UPDATE inlay_writes SET fence = fence + 1, lease = " + leaseEnd
                                                + " WHERE id = ? AND" + lapsed,
                                        id)
                                == 1) {
                    Map<Integer, Json> values = new HashMap<>();
                    session.query(
                                    "SELECT step, attributes FROM inlay_patches WHERE id = ?",
                                    row -> Map.entry(row.getInt(1), Json.parse(row.getBytes(2))),
                                    id)
                            .forEach(each -> values.put(each.getKey(), each.getValue()));
                    claimed.addAll(session.query(STORED + " WHERE id = ?", row -> stored(row, values), id));
                }
            }
            return claimed;
        });
    }

    @Override
    public Future<List<StoredWrite>> unfinished() {
        return commits.submit(session ->
                session.query(STORED + " WHERE expires IS NULL ORDER BY began, id", row -> stored(row, Map.of())));
    }

    private static StoredWrite stored(ResultSet row, Map<Integer, Json> values) throws SQLException {
        return new StoredWrite(
                row.getString(1),
                row.getLong(2),
                WriteState.of(row.getString(3)),
                Instant.ofEpochMilli(row.getLong(4)),
                row.getBoolean(5),
                Json.parse(row.getBytes(6)),
                values);
    }

    @Override
    public Future<Map<WriteState, Integer>> count() {
        return commits.submit(session -> session
                .query(
                        "SELECT state, count(*) FROM inlay_writes WHERE expires IS NULL GROUP BY state",
                        row -> Map.entry(WriteState.of(row.getString(1)), row.getInt(2)))
                .stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
    }

    @Override
    public Future<Optional<WriteState>> dismiss(String id) {
        return commits.submit(session -> {
            Optional<WriteState> state = state(session, id, " AND expires IS NULL");
            if (state.isPresent() && state.get() != WriteState.RUNNING) {
                session.update(
                        "UPDATE inlay_writes SET fence = fence + 1, lease = NULL, expires = began + "
                                + KEY_TTL.toMillis() + " WHERE id = ?",
                        id);
                dropValues(session, id);
            }
            return state;
        });
    }

    @Override
    public Future<Void> prune() {
        return commits.submit(session -> session.update(
                        "DELETE FROM inlay_writes WHERE id IN (SELECT id FROM inlay_writes WHERE expires < " + now
                                + " LIMIT " + MAX_PRUNED + ")"))
                .mapEmpty();
    }

    @Override
    public Future<Void> close() {
        return commits.close();
    }
}
