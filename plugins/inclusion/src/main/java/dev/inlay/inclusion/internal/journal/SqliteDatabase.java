package dev.inlay.inclusion.internal.journal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;

/**
 * The SQLite backend of the journal. One process locks the file, so any unfinished write found in it at startup has no
 * live owner.
 */
final class SqliteDatabase implements Database {
    /** The application id in the file's header, which is "Inly" in ASCII. */
    private static final int APPLICATION = 0x496E6C79;
    /**
     * The files that this process has locked. Closing any channel to a file releases the process's lock, so a second
     * channel must never be opened.
     */
    private static final Set<Path> LOCKED = ConcurrentHashMap.newKeySet();

    private final Path file;
    private @Nullable FileChannel lock;

    SqliteDatabase(Path file) {
        this.file = file.toAbsolutePath().normalize();
    }

    @Override
    public Connection connect() throws SQLException {
        boolean fresh = !Files.exists(file) || inspect() == 0;
        if (lock == null) {
            lock = lock();
        }
        SQLiteConfig config = new SQLiteConfig();
        config.setJournalMode(SQLiteConfig.JournalMode.WAL);
        config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
        config.setGetGeneratedKeys(false);
        config.setBusyTimeout(1000);
        Connection connection = config.createConnection(url());
        try (Statement sql = connection.createStatement()) {
            connection.setAutoCommit(false);
            if (fresh) {
                Database.createTables(sql, "BLOB", " WITHOUT ROWID");
                sql.execute("PRAGMA application_id = " + APPLICATION);
                sql.execute("PRAGMA user_version = " + VERSION);
                connection.commit();
            }
            return connection;
        } catch (SQLException failure) {
            connection.close();
            throw failure;
        }
    }

    /**
     * Returns the file's format version, or 0 if it is empty. The file is opened read-only, so a rejected one stays
     * unchanged.
     */
    private int inspect() throws SQLException {
        try (Connection connection = readOnly();
                Statement sql = connection.createStatement();
                ResultSet row = sql.executeQuery("SELECT user_version, application_id,"
                        + " (SELECT count(*) FROM sqlite_master) FROM pragma_user_version, pragma_application_id")) {
            row.next();
            checkVersion(row.getInt(1));
            if (row.getInt(2) != APPLICATION && (row.getInt(1) != 0 || row.getInt(3) > 0)) {
                throw new JournalFailure(
                        "the journal " + this + " is some other program's database, and was left untouched");
            }
            return row.getInt(1);
        }
    }

    /** It takes no lock, since the file may be that of another gateway whose routes file is in the same folder. */
    @Override
    public boolean mayHoldWrites() {
        try {
            if (!Files.exists(file) || inspect() == 0) {
                return false;
            }
            try (Connection connection = readOnly();
                    Statement sql = connection.createStatement();
                    ResultSet row = sql.executeQuery("SELECT 1 FROM inlay_writes WHERE expires IS NULL LIMIT 1")) {
                return row.next();
            }
        } catch (SQLException failure) {
            throw new JournalFailure("the journal " + this + " cannot be read: " + failure.getMessage());
        }
    }

    private Connection readOnly() throws SQLException {
        SQLiteConfig config = new SQLiteConfig();
        config.setReadOnly(true);
        return config.createConnection(url());
    }

    private String url() {
        return "jdbc:sqlite:" + file.toUri();
    }

    private FileChannel lock() {
        if (!LOCKED.add(file)) {
            throw inUse();
        }
        try {
            FileChannel channel =
                    FileChannel.open(Path.of(file + ".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (channel.tryLock() == null) {
                channel.close();
                LOCKED.remove(file);
                throw inUse();
            }
            // The file holds callers' data, so only its owner may read it. SQLite gives the write-ahead log the same
            // mode.
            if (!Files.exists(file)
                    && file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
                Files.createFile(
                        file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
            }
            return channel;
        } catch (IOException failure) {
            LOCKED.remove(file);
            String why = failure instanceof NoSuchFileException
                    ? "its folder does not exist"
                    : failure instanceof AccessDeniedException ? "permission denied" : failure.getMessage();
            throw new JournalFailure("the journal " + this + " cannot be opened: " + why, failure, false);
        }
    }

    private JournalFailure inUse() {
        return new JournalFailure("the journal " + this
                + " is in use by another gateway; give each its own file, or let them share a postgresql:// journal");
    }

    @Override
    public String now() {
        return "CAST(unixepoch('subsec') * 1000 AS INTEGER)";
    }

    @Override
    public Duration lease() {
        return Duration.ZERO;
    }

    @Override
    public boolean isTransient(SQLException failure) {
        return false;
    }

    @Override
    public void close() {
        if (lock != null) {
            try {
                lock.close();
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            } finally {
                LOCKED.remove(file);
            }
        }
    }

    @Override
    public String toString() {
        return file.toString();
    }
}
