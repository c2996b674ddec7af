package dev.inlay.gateway.inclusion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.gateway.support.Client;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SqliteJournalTest extends JournalRules {
    private final Path file = rig.folder().resolve("inlay-journal.db");

    @Override
    Connection connect() throws SQLException {
        return DriverManager.getConnection("jdbc:sqlite:" + file + "?busy_timeout=30000");
    }

    @Override
    AutoCloseable outage() throws SQLException {
        Connection other = connect();
        other.createStatement().execute("BEGIN IMMEDIATE");
        return other;
    }

    @Override
    void setVersion(int version) {
        sql("PRAGMA user_version = " + version);
    }

    @Override
    void loadVersionOne() throws IOException {
        try (InputStream stored = getClass().getResourceAsStream("/inclusion/version-1.db")) {
            Files.copy(stored, file);
        }
    }

    @ParameterizedTest
    @CsvSource({"PRAGMA user_version = 9, newer release", "CREATE TABLE photos (id), other program's database"})
    void aFileThatIsNotOursToWriteKeepsEveryByte(String made, String why) throws IOException {
        sql(made);
        byte[] before = Files.readAllBytes(file);
        assertThatThrownBy(() -> rig.serve(Services.FILE)).hasMessageContainingAll(file.toString(), why);
        assertThat(file).hasBinaryContent(before);
    }

    @Test
    void aFileThatCannotBeOpenedSaysWhy() {
        rig.set("JOURNAL", "missing/journal.db");
        assertThatThrownBy(() -> rig.serve(Services.FILE)).hasMessageContaining("its folder does not exist");
        rig.set(
                "JOURNAL",
                rig.write("notes.txt", "These are somebody's notes.\n".repeat(40))
                        .toString());
        assertThatThrownBy(() -> rig.serve(Services.FILE)).hasMessageContainingAll("notes.txt", "not a database");
    }

    @Test
    void theFileMayHaveAnyNameAndIsItsOwnersAlone() throws IOException {
        rig.set("JOURNAL", "my journal?mode=memory#%41.db");
        Order.CREATE.send(rig.serve(Services.FILE), tenant).expect(201);
        Path named = rig.folder().resolve("my journal?mode=memory#%41.db");
        assertThat(named).isNotEmptyFile();
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(named)))
                .isEqualTo("rw-------");
    }

    @Test
    void aGatewayWithoutInclusionNeitherMakesAFileNorLocksAFinishedOne() {
        rig.serve(WITHOUT_INCLUSION);
        assertThat(file).doesNotExist();
        Order.CREATE.send(rig.serve(Services.FILE), tenant, KEY).expect(201);
        rig.gateway().close();

        rig.serve(WITHOUT_INCLUSION);

        rig.admin().get("/transactions").expect(200, "[]");
        Order.CREATE.send(rig.serve(Services.FILE), tenant, KEY).expect(201);
    }

    @Test
    void aFileThatNoRouteNeedsIsReportedForAsLongAsItCannotBeRead() throws IOException {
        rig.write("inlay-journal.db", "These are somebody's notes.\n".repeat(40));
        rig.serve(WITHOUT_INCLUSION);
        assertThat(rig.admin().get("/transactions").expect(503).text()).contains("not a database");

        Files.delete(file);
        rig.configure(Services.FILE);
        rig.admin().send("POST", "/reload", null).expect(200);

        rig.admin().get("/transactions").expect(200, "[]");
    }

    @Test
    void aReloadThatMovesTheJournalIsRefused() {
        Client client = rig.serve(Services.FILE);
        rig.configure(Services.FILE.replace("inlay-journal.db", "other.db"));
        assertThat(rig.admin().send("POST", "/reload", null).expect(400).text())
                .contains("'journal' has changed", "restart");
        Order.CREATE.send(client, tenant).expect(201);
        assertThat(rig.folder().resolve("other.db")).doesNotExist();
    }
}
