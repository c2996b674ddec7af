package dev.inlay.gateway.inclusion;

import dev.inlay.gateway.support.Program;
import dev.inlay.model.Percent;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A real PostgreSQL on loopback, for one test class. It refuses to run as root, so root runs it as {@code postgres}. */
final class PostgresServer implements BeforeAllCallback, AfterAllCallback {
    static final String PASSWORD = "p@ss/w:rd";
    private static final boolean ROOT = System.getProperty("user.name").equals("root");

    final int port = Program.freePort();
    private Path folder;
    private int databases;
    private boolean running;

    @Override
    public void beforeAll(ExtensionContext context) throws IOException {
        folder = newFolder();
        Path password = Files.writeString(folder.resolve("password"), PASSWORD);
        run(
                "initdb",
                "-D",
                "data",
                "-U",
                "inlay",
                "-A",
                "scram-sha-256",
                "--pwfile=" + password,
                "--no-sync",
                "--no-locale");
        start();
    }

    /** Starts this server as a streaming standby of another, in place of {@link #beforeAll}. */
    void follow(PostgresServer primary) throws IOException {
        folder = newFolder();
        run("pg_basebackup", "-d", primary.url("postgres"), "-D", "data", "-R", "-c", "fast", "--no-sync");
        start();
    }

    void promote() {
        run("pg_ctl", "promote", "-w", "-D", "data");
    }

    /** Restarts it with TLS, under the certificate and key that {@code SelfSigned} wrote to a folder. */
    void useTls(Path certificates) throws IOException {
        stop();
        Files.copy(certificates.resolve("cert.pem"), folder.resolve("data/server.crt"));
        Path key = Files.copy(certificates.resolve("key.pem"), folder.resolve("data/server.key"));
        Files.setPosixFilePermissions(key, PosixFilePermissions.fromString("rw-------"));
        Files.setOwner(key, Files.getOwner(folder));
        Files.writeString(folder.resolve("data/postgresql.auto.conf"), "ssl = on\n", StandardOpenOption.APPEND);
        start();
    }

    /** Starts a PgBouncer in transaction mode, whose clients all share one connection to this server. */
    Program pgBouncer(int listen) throws IOException {
        Files.writeString(folder.resolve("users"), "\"inlay\" \"" + PASSWORD + "\"\n");
        Files.writeString(
                folder.resolve("pgbouncer.ini"), """
                [databases]
                journal = host=127.0.0.1 port=%d dbname=journal%d
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %d
                unix_socket_dir =
                auth_type = scram-sha-256
                auth_file = users
                pool_mode = transaction
                default_pool_size = 1
                %s
                """.formatted(port, databases, listen, ROOT ? "user = postgres" : ""));
        return Program.start(folder, "pgbouncer", "pgbouncer.ini").awaitPort(listen);
    }

    private static Path newFolder() throws IOException {
        Path made = Files.createTempDirectory("inlay-postgres");
        if (ROOT) {
            Program.start(made, "chown", "-R", "postgres", made.toString()).succeed();
        }
        return made;
    }

    void start() {
        if (!running) {
            run("pg_ctl", "start", "-w", "-D", "data", "-l", "log", "-o", "-h 127.0.0.1 -k '' -p " + port);
            running = true;
        }
    }

    void stop() {
        if (running) {
            run("pg_ctl", "stop", "-w", "-D", "data", "-m", "fast");
            running = false;
        }
    }

    /** The {@code journal} for a new, empty database. */
    String newDatabase() throws SQLException {
        start();
        try (Connection connection = connect("postgres");
                Statement sql = connection.createStatement()) {
            sql.execute("CREATE DATABASE journal" + ++databases);
        }
        return url("journal" + databases);
    }

    private String url(String database) {
        return "postgresql://inlay:" + Percent.encode(PASSWORD) + "@127.0.0.1:" + port + "/" + database;
    }

    /** Connects to the newest database. */
    Connection connect() throws SQLException {
        return connect("journal" + databases);
    }

    private Connection connect(String database) throws SQLException {
        return DriverManager.getConnection("jdbc:postgresql://127.0.0.1:" + port + "/" + database, "inlay", PASSWORD);
    }

    private void run(String program, String... arguments) {
        List<String> command =
                new ArrayList<>(ROOT ? List.of(Program.find("runuser"), "-u", "postgres", "--") : List.of());
        command.add(find(program));
        command.addAll(List.of(arguments));
        new Program(folder, Map.of(), command).succeed();
    }

    /** Debian keeps the server's programs off the PATH. */
    private static String find(String program) {
        File[] versions = new File("/usr/lib/postgresql").listFiles();
        return Arrays.stream(versions == null ? new File[0] : versions)
                .map(version -> new File(version, "bin/" + program))
                .filter(File::canExecute)
                .map(File::toString)
                .max(Comparator.naturalOrder())
                .orElseGet(() -> Program.find(program));
    }

    @Override
    public void afterAll(ExtensionContext context) throws IOException {
        stop();
        try (Stream<Path> files = Files.walk(folder)) {
            files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
        }
    }
}
