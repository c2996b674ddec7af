package dev.inlay.gateway.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.json.Json;
import dev.inlay.model.Percent;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** A service on a real loopback socket, which records every call. */
public final class Mock implements AutoCloseable {
    private static final Vertx VERTX = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));

    private record Rule(String method, String path, Consumer<Seen> answer) {}

    private final List<Rule> rules = new CopyOnWriteArrayList<>();
    private final Queue<Seen> calls = new ConcurrentLinkedQueue<>();
    private final HttpServerOptions options;
    private HttpServer server;
    private int port;

    public Mock() {
        this(new HttpServerOptions());
    }

    public Mock(HttpServerOptions options) {
        this.options = options.setMaxInitialLineLength(32 * 1024)
                .setMaxHeaderSize(64 * 1024)
                .setHandle100ContinueAutomatically(true);
        start();
    }

    /** Listens again, on the same port, after {@link #close}. */
    public void start() {
        server = VERTX.createHttpServer(options)
                .requestHandler(this::serve)
                .listen(port, "127.0.0.1")
                .await();
        port = server.actualPort();
    }

    private void serve(HttpServerRequest request) {
        request.body().onSuccess(body -> {
            Seen seen = new Seen(request, body.getBytes());
            calls.add(seen);
            rules.stream()
                    .filter(rule -> rule.method.equals("*") || rule.method.equals(seen.method()))
                    .filter(rule -> rule.path.endsWith("/*")
                            ? (seen.path() + "/").startsWith(rule.path.substring(0, rule.path.length() - 1))
                            : rule.path.equals(seen.path()))
                    .findFirst()
                    .ifPresentOrElse(
                            rule -> rule.answer.accept(seen), () -> seen.reply(501, "{\"error\":\"no rule\"}"));
        });
    }

    public String url() {
        return (options.isSsl() ? "https://localhost:" : "http://127.0.0.1:") + port;
    }

    /** Answers a method ("*" for any) on a path, or on all below one that ends in a star. The newest rule wins. */
    public Mock on(String method, String path, Consumer<Seen> answer) {
        rules.add(0, new Rule(method, path, answer));
        return this;
    }

    /** Answers GET with this JSON, in which single quotes stand for double ones. */
    public Mock json(String path, String json, String... headers) {
        return on("GET", path, seen -> seen.reply(200, json.replace('\'', '"'), headers));
    }

    /** Answers a call such as "POST /orders" with this JSON, in which single quotes stand for double ones. */
    public Mock script(String call, int status, String json, String... headers) {
        String[] methodAndPath = call.split(" ", 2);
        return on(methodAndPath[0], methodAndPath[1], seen -> seen.reply(status, json.replace('\'', '"'), headers));
    }

    /** Leaves calls unanswered, for the test to answer through {@link #await}. */
    public Mock hold(String method, String path) {
        return on(method, path, seen -> {});
    }

    /** Serves rows at {@code path/ID}, and at {@code path} filtered by {@code ids=1,2} or {@code FIELD=1,2}. */
    public Mock table(String path, String rows) {
        List<Json> all = Json.parse(rows.replace('\'', '"')).children();
        return on("GET", path + "/*", seen -> {
            if (seen.path().length() <= path.length() + 1) {
                seen.reply(200, all.stream().filter(seen::selects).toList().toString());
                return;
            }
            String id = Percent.decode(seen.path().substring(path.length() + 1));
            all.stream()
                    .filter(row -> row.get("id").text().equals(id))
                    .findFirst()
                    .ifPresentOrElse(
                            row -> seen.reply(200, row.toString()),
                            () -> seen.reply(404, "{\"error\":\"no such row\"}"));
        });
    }

    public List<Seen> calls() {
        return List.copyOf(calls);
    }

    /** Each call as "METHOD target". */
    public List<String> lines() {
        return calls.stream().map(Seen::toString).toList();
    }

    /** Waits for the n-th call, from 1. */
    public Seen await(int number) {
        Eventually.holds(() -> assertThat(calls).hasSizeGreaterThanOrEqualTo(number));
        return calls().get(number - 1);
    }

    public void forget() {
        calls.clear();
    }

    @Override
    public void close() {
        server.close().await();
    }
}
