package dev.inlay.gateway.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Program;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A real Redis on a loopback port, which a test can kill, pause and start again. */
final class RedisServer implements AutoCloseable {
    final int port = Program.freePort();

    private final Path folder;
    private final List<String> options;
    private Program process;

    RedisServer(Path folder, String... options) {
        this.folder = folder;
        this.options = List.of(options);
        start();
    }

    /** It reads the snapshot that {@code SAVE} left, if there is one. */
    void start() {
        String[] arguments = Stream.concat(
                        Stream.of("--bind", "127.0.0.1", "--port", "" + port, "--save", ""), options.stream())
                .toArray(String[]::new);
        process = Program.start(folder, "redis-server", arguments).awaitPort(port);
    }

    /** Makes it a server that has been in use, so that writes do not wait for leases that it may have lost. */
    RedisServer seasoned() {
        ask("HSET", "inlay:2:leases", "?", "0");
        return this;
    }

    String url() {
        return "redis://127.0.0.1:" + port;
    }

    void pause() {
        process.signal("STOP");
    }

    void resume() {
        process.signal("CONT");
    }

    String ask(String... command) {
        String[] arguments =
                Stream.concat(Stream.of("-p", "" + port), Stream.of(command)).toArray(String[]::new);
        return Program.start(folder, "redis-cli", arguments).succeed().strip();
    }

    /** The names of the entries. */
    List<String> entries() {
        return ask("KEYS", "*")
                .lines()
                .filter(key -> key.matches("inlay:2:\\p{XDigit}{64}"))
                .toList();
    }

    void awaitEntries(int count) {
        Eventually.holds(() -> assertThat(entries()).hasSize(count));
    }

    @Override
    public void close() {
        process.close();
    }
}
