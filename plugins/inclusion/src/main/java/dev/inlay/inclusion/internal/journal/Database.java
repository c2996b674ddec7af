package dev.inlay.inclusion.internal.journal;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;

/**
 * The parts of the journal that differ between SQLite and PostgreSQL. {@code toString} names the database without its
 * credentials.
 */
sealed interface Database permits SqliteDatabase, PostgresDatabase {
    /**
     * The version of the stored format, which covers the tables and the JSON in {@code steps} and {@code attributes}.
     */
    int VERSION = 1;

    static Database at(String location) {
        return location.matches("postgres(ql)?://.*")
                ? new PostgresDatabase(location)
                : new SqliteDatabase(Path.of(location));
    }

    /** Returns false only if the database has no unfinished write, and nobody else will add one. It blocks. */
    default boolean mayHoldWrites() {
        return true;
    }

    /**
     * Connects with auto-commit off, and creates the tables if there are none.
     *
     * @throws JournalFailure if the database belongs to another program or to a newer release
     */
    Connection connect() throws SQLException;

    /** Runs first in each transaction. */
    default void beginTransaction(Connection connection) throws SQLException {}

    /**
     * Returns SQL for the milliseconds since 1970. Leases use the database's clock, so the replicas' clocks need not
     * agree.
     */
    String now();

    Duration lease();

    /** Returns whether a failure only means that the server is unavailable for now. */
    boolean isTransient(SQLException failure);

    /** Releases any resources other than connections. */
    default void close() {}

    default void checkVersion(int found) {
        if (found > VERSION) {
            throw new JournalFailure("the journal " + this + " has format version " + found
                    + ", from a newer release of Inlay; this one reads up to version " + VERSION
                    + ". It was left untouched: run the newer release, or set 'journal' to another");
        }
    }

    /**
     * Creates the tables. {@code lease} is null when a write needs no more work, and {@code expires} is null while the
     * write is listed as unfinished.
     *
     * @param bytes the type of a column of bytes
     * @param options what follows the columns of a table
     */
    static void createTables(Statement sql, String bytes, String options) throws SQLException {
        sql.execute("CREATE TABLE inlay_writes (id TEXT PRIMARY KEY, fence BIGINT NOT NULL, state TEXT NOT NULL,"
                + " began BIGINT NOT NULL, lease BIGINT, expires BIGINT, key_digest TEXT, fingerprint TEXT,"
                + " steps " + bytes + " NOT NULL, answer " + bytes + ")" + options);
        sql.execute("CREATE UNIQUE INDEX inlay_writes_key ON inlay_writes (key_digest) WHERE key_digest IS NOT NULL");
        sql.execute("CREATE INDEX inlay_writes_expires ON inlay_writes (expires)");
        sql.execute("CREATE TABLE inlay_patches (id TEXT NOT NULL, step INTEGER NOT NULL, attributes " + bytes
                + " NOT NULL, PRIMARY KEY (id, step))" + options);
    }
}
