package dev.inlay.gateway.engine;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.Inlay;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.json.JsonContent;
import dev.inlay.spi.Dialect;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Page;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Row;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import io.vertx.junit5.VertxExtension;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Every request pays for its memory and its CPU time, whichever plugin serves it. */
@ExtendWith(VertxExtension.class)
class WorkTest {
    private static final String FILE = """
            limits: {%s}
            services: {crm: {url: "${CRM}", timeout: 1h}}
            resources:
              users: {service: crm, id-pattern: 'u\\d+', find: {id: "/users?ids={keys}"}}
              bots: {service: crm, id-pattern: 'b\\d+', find: {id: "/users?ids={keys}"}}
              directors: {service: crm, find: {id: "/directors?ids={keys}"}}
              films:
                service: crm
                find: {director_id: "/films?director_id={keys}"}
                references: {director: {from: director_id, to: directors}}
            routes:
              - {path: /users/*, returns: users, plugins: [%s]}
              - {path: /films, returns: films, plugins: [select]}
            """;

    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock crm = rig.mock("CRM");

    /** A dialect that knows nothing of limits. Its response is whatever the function makes of the rows. */
    private record Careless(Function<List<Row>, String> work) implements Dialect {
        @Override
        public String name() {
            return "careless";
        }

        @Override
        public Plan plan(List<String> names, Mount mount) {
            return Plan.ofFields(names, Plan.Naming.REFERENCES, mount.catalog().limits());
        }

        @Override
        public JsonContent shape(Page page, Plan plan, List<Row> rows, IntConsumer count) {
            String result = work.apply(rows);
            return out -> out.value(result);
        }
    }

    private Client serve(String limits) {
        return rig.serve(FILE.formatted("deadline: 9h, " + limits, "embed, expand"));
    }

    private Client serve(Vertx vertx, String limits, Dialect dialect) {
        Inlay inlay = Inlay.builder(vertx, rig.configure(FILE.formatted(limits, dialect.name())))
                .environment(rig.environment())
                .plugin(dialect)
                .start()
                .await();
        rig.closing(() -> inlay.close().await());
        Router router = Router.router(vertx);
        router.route().handler(inlay);
        return new Client("http://127.0.0.1:"
                + vertx.createHttpServer()
                        .requestHandler(router)
                        .listen(0, "127.0.0.1")
                        .await()
                        .actualPort());
    }

    private static String list(int count, IntFunction<String> element) {
        return IntStream.range(0, count).mapToObj(element).collect(joining(","));
    }

    /** Users and bots in turn, who are all friends of each other. */
    private void clique(int size) {
        IntFunction<String> id = n -> "'" + "ub".charAt(n % 2) + n + "'";
        crm.table(
                "/users", "[" + list(size, n -> "{'id':" + id.apply(n) + ",'friends':[" + list(size, id) + "]}") + "]");
    }

    private static String friends(int depth) {
        return list(depth, n -> "friends").replace(',', '.');
    }

    private static List<?> tree(List<Row> rows) {
        return rows.stream()
                .flatMap(row -> row.mentions().stream())
                .map(mention -> tree(mention.rows()))
                .toList();
    }

    private static void assertNeverFits(Response response) {
        assertThat(response.expect(503).text()).contains("max-buffered");
        assertThat(response.header("Retry-After")).isNull();
    }

    @Test
    void anEntityIsWalkedOnceAStepHoweverOftenAndFromWhateverItIsMentioned() {
        clique(150);
        Response response = serve("max-buffered: 6MB").get("/users/u0?embed=" + friends(8));
        assertThat(response.expect(200).json().get("_embedded")).hasSize(150);
    }

    @Test
    void aDialectThatAsksForEveryMentionGetsTheRepeatedOnesToo() {
        crm.table(
                "/users",
                "[{'id':'u0','friends':[" + list(600, n -> "'u" + (1 + n % 2) + "'") + "]},{'id':'u1'},{'id':'u2'}]");
        assertThat(serve("")
                        .get("/users/u0?expand=friends")
                        .expect(200)
                        .json()
                        .get("friends")
                        .findValuesAsText("id"))
                .isEqualTo(
                        IntStream.range(0, 600).mapToObj(n -> "u" + (1 + n % 2)).toList());
        Eventually.holds(() -> assertThat(rig.metric("inlay_buffered_bytes")).isZero());
    }

    @Test
    void aCycleOfSpreadsIsRefusedForGood() {
        crm.table("/films", "[" + list(20, n -> "{'id':" + n + ",'director_id':1}") + "]")
                .table("/directors", "[{'id':1}]");
        String cycle = "...directors(...films(".repeat(4) + list(100, n -> "c" + n) + "))".repeat(4);
        assertNeverFits(serve("max-buffered: 8MB").get("/films?select=" + cycle));
        Eventually.holds(() -> assertThat(rig.metric("inlay_buffered_bytes")).isZero());
    }

    @Test
    void aPluginPaysForTheTreeThatItBuildsWithoutAsking(Vertx vertx) {
        clique(40);
        Client client = serve(
                vertx, "max-buffered: 8MB", new Careless(rows -> "" + tree(rows).size()));
        assertThat(client.get("/users/u0?careless=" + friends(2)).expect(200).text())
                .isEqualTo("\"40\"");
        assertNeverFits(client.get("/users/u0?careless=" + friends(8)));
    }

    @Test
    void shortWorkStaysOnTheEventLoopAndWorkThatMayBeLongLeavesIt(Vertx vertx) {
        clique(10);
        Client client =
                serve(vertx, "", new Careless(rows -> Thread.currentThread().getName()));
        assertThat(client.get("/users/u0?careless=" + friends(1)).text()).contains("eventloop");
        assertThat(client.get("/users/u0?careless=" + friends(4)).text()).contains("inlay-work");
        assertThat(client.get("/users/u0?careless=" + friends(8)).text()).contains("inlay-long-work");
    }

    @Test
    void workStopsWhenItsCallerLeaves(Vertx vertx) throws InterruptedException {
        clique(10);
        CountDownLatch began = new CountDownLatch(1);
        CompletableFuture<String> stopped = new CompletableFuture<>();
        Client client = serve(vertx, "deadline: 9h", new Careless(rows -> {
            began.countDown();
            var mention = rows.get(0).mentions().get(0);
            try {
                while (!mention.rows().isEmpty()) {
                    Thread.onSpinWait();
                }
            } catch (RuntimeException reason) {
                stopped.complete(reason.getMessage());
            }
            return "";
        }));
        try (var caller = client.connect()) {
            caller.get("/users/u0?careless=" + friends(4));
            began.await();
        }
        assertThat(stopped).succeedsWithin(Duration.ofSeconds(30)).asString().contains("left");
    }

    @Test
    void aChunkedBodyIsServedIfItFitsAndOtherwiseRefusedForGood() {
        Client client = serve("max-buffered: 4MB");
        crm.on(
                "GET",
                "/users/*",
                seen -> seen.replyChunked(
                        "{\"friends\":[],\"text\":\"" + "x".repeat(Integer.parseInt(seen.param("size"))) + "\"}"));
        client.get("/users/u0?embed=friends&size=1100000").expect(200);
        assertNeverFits(client.get("/users/u0?embed=friends&size=2500000"));
    }

    @Test
    void theStartWarnsOfLimitsThatCannotHoldAndAFullHeapEndsTheProcess() throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            out.write(new byte[60 << 20]);
        }
        crm.on("GET", "/users/*", seen -> seen.reply(200, packed.toByteArray(), "Content-Encoding", "gzip"));
        int port = Program.freePort();
        rig.configure(FILE.formatted("max-body: 1GB, max-buffered: 1GB", "embed") + "listen: 127.0.0.1:" + port);
        Program gateway = rig.closing(
                Program.inlay(rig.folder(), Map.of("CRM", crm.url(), "JAVA_TOOL_OPTIONS", "-Xmx48m"), "run"));
        gateway.awaitPort(port);
        rig.closing(new Client("http://127.0.0.1:" + port).connect()).get("/users/u0?embed=friends");
        assertThat(gateway.awaitExit()).isEqualTo(3);
        assertThat(gateway.output())
                .contains("does not fit in max-buffered", "over half of the heap", "OutOfMemoryError");
    }
}
