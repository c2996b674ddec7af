package dev.inlay.inclusion.internal.journal;

import java.sql.SQLException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;

/**
 * Stores the aliases of idempotency keys. Each is a row of {@code inlay_writes} that looks like a finished write with
 * no key, so the format's version stays the same: every release ignores such a row, and prunes it when it expires.
 */
final class KeyAliases {
    /** An alias outlives the key of the write that begins just after its last use. */
    private static final Duration TTL = Journal.KEY_TTL.plusHours(1);
    /**
     * An alias that leads to itself is needed only until its write has begun. Anyone can cause one with a forged token,
     * so it must not stay for a day.
     */
    private static final Duration SELF_TTL = Duration.ofMinutes(1);

    private final String upsert;
    private final String extend;

    KeyAliases(Database database) {
        String now = database.now();
        this.upsert = "INSERT INTO inlay_writes (id, fence, state, began, expires, steps, answer)"
                + " VALUES (?, 0, 'committed', " + now + ", " + now + " + " + SELF_TTL.toMillis() + ", ?, ?)"
                + " ON CONFLICT (id) DO UPDATE SET expires = excluded.expires";
        this.extend = "UPDATE inlay_writes SET expires = " + now + " + " + TTL.toMillis() + " WHERE id = ?";
    }

    /** Does the work of {@link Journal#followAliases}. The last alias is the one that the given secret itself makes. */
    byte[] follow(JdbcSession session, List<? extends Journal.KeyAlias> aliases, byte[] secret) throws SQLException {
        byte[] found = secret;
        for (Journal.KeyAlias alias : aliases.subList(0, aliases.size() - 1)) {
            found = putIfAbsent(session, alias, found);
            session.update(extend, id(alias));
        }
        Journal.KeyAlias own = aliases.get(aliases.size() - 1);
        if (!session.query("SELECT id FROM inlay_writes WHERE key_digest = ?", row -> row.getString(1), own.digest())
                .isEmpty()) {
            return secret;
        }
        found = putIfAbsent(session, own, found);
        if (!Arrays.equals(found, secret)) {
            session.update(extend, id(own));
        }
        return found;
    }

    /** Returns the secret that the alias leads to. The row stays locked, so no other replica prunes it meanwhile. */
    private byte[] putIfAbsent(JdbcSession session, Journal.KeyAlias alias, byte[] secret) throws SQLException {
        session.update(upsert, id(alias), new byte[] {'{', '}'}, alias.encrypt(secret));
        return alias.decrypt(
                session.query("SELECT answer FROM inlay_writes WHERE id = ?", row -> row.getBytes(1), id(alias))
                        .get(0));
    }

    private static String id(Journal.KeyAlias alias) {
        return "alias-" + alias.digest();
    }
}
