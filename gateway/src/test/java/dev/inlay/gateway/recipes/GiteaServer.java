package dev.inlay.gateway.recipes;

import dev.inlay.gateway.support.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A real Gitea on loopback, with pages of two rows and one administrator. It refuses to run as root, so root runs it as
 * {@code nobody}.
 */
final class GiteaServer implements AutoCloseable {
    static final String LOGIN = "ada";
    static final String PASSWORD = "analytical-engine";
    private static final boolean ROOT = System.getProperty("user.name").equals("root");

    private final int port = Program.freePort();
    private final Path folder;
    private final Program web;

    GiteaServer(Path folder) throws IOException {
        this.folder = folder;
        // Another user may not be able to reach the checkout's tools.
        Files.setPosixFilePermissions(
                Files.copy(Path.of(Program.find("gitea")), folder.resolve("gitea")),
                PosixFilePermissions.fromString("rwxr-xr-x"));
        Files.writeString(folder.resolve("app.ini"), """
                [server]
                HTTP_ADDR = 127.0.0.1
                HTTP_PORT = %d
                ROOT_URL = %s/
                DISABLE_SSH = true
                OFFLINE_MODE = true
                [database]
                DB_TYPE = sqlite3
                [security]
                INSTALL_LOCK = true
                [api]
                DEFAULT_PAGING_NUM = 2
                MAX_RESPONSE_ITEMS = 2
                [ui]
                ISSUE_PAGING_NUM = 2
                [cron.update_checker]
                ENABLED = false
                [indexer]
                ISSUE_INDEXER_TYPE = db
                """.formatted(port, url()));
        if (ROOT) {
            Program.start(folder, "chown", "-R", "nobody", folder.toString()).succeed();
        }
        start("migrate").succeed();
        start(
                        "admin",
                        "user",
                        "create",
                        "--admin",
                        "--must-change-password=false",
                        "--username",
                        LOGIN,
                        "--password",
                        PASSWORD,
                        "--email",
                        "ada@example.com")
                .succeed();
        web = start("web").awaitPort(port);
    }

    String url() {
        return "http://127.0.0.1:" + port;
    }

    private Program start(String... arguments) {
        List<String> command = new ArrayList<>(
                ROOT
                        ? List.of(Program.find("setpriv"), "--reuid=nobody", "--regid=nogroup", "--clear-groups")
                        : List.of());
        command.addAll(List.of(
                folder.resolve("gitea").toString(),
                "-w",
                folder.toString(),
                "-c",
                folder.resolve("app.ini").toString()));
        command.addAll(List.of(arguments));
        return new Program(
                folder,
                Map.of("HOME", folder.toString(), "USER", ROOT ? "nobody" : System.getProperty("user.name")),
                command);
    }

    @Override
    public void close() {
        web.close();
    }
}
