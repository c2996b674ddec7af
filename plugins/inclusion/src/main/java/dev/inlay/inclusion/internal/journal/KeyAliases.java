package dev.inlay.inclusion.internal.journal;

import java.sql.SQLException;
import java.time.Duration;
import java.util.List;

/**
 * Stores the aliases of idempotency keys. Each is a row of {@code inlay_writes} that looks like a finished write with
 * no key, so the format's version stays the same: every release ignores such a row, and prunes it when it expires.
 */
final class KeyAliases {
    /** An alias outlives the key of the write that begins just after its last use. */
    private static final Duration TTL = Journal.KEY_TTL.plusHours(1);

    private final String upsert;

    KeyAliases(Database database) {
        this.upsert = "INSERT INTO inlay_writes (id, fence, state, began, expires, steps, answer)"
                + " VALUES (?, 0, 'committed', " + database.now() + ", " + database.now() + " + " + TTL.toMillis()
                + ", ?, ?) ON CONFLICT (id) DO UPDATE SET expires = excluded.expires";
    }

    /** Does the work of {@link Journal#followAliases}. */
    byte[] follow(JdbcSession session, List<? extends Journal.KeyAlias> aliases, byte[] secret) throws SQLException {
        byte[] found = secret;
        for (Journal.KeyAlias alias : aliases) {
            String id = "alias-" + alias.digest();
            session.update(upsert, id, new byte[] {'{', '}'}, alias.encrypt(found));
            found = alias.decrypt(
                    session.query("SELECT answer FROM inlay_writes WHERE id = ?", row -> row.getBytes(1), id)
                            .get(0));
        }
        return found;
    }
}
