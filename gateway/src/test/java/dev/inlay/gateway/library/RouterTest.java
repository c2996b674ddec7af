package dev.inlay.gateway.library;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.Inlay;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import dev.inlay.gateway.support.Wire;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.ThreadingModel;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.handler.BodyHandler;
import io.vertx.junit5.VertxExtension;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Inlay among a team's own handlers. */
@ExtendWith(VertxExtension.class)
class RouterTest {
    private static final String[] ANN = {"Cookie", "session=ann"};
    private static final String LARGE = "{'text': '" + "x".repeat(300_000) + "'}";

    @RegisterExtension
    final Rig rig = new Rig();

    private Team team;

    @BeforeEach
    void createTeam(Vertx vertx) {
        team = new Team(rig, vertx);
    }

    /** What stands before Inlay, and passes the request on. */
    enum Before {
        PLAIN(router -> router.route().handler(Team::authenticate)),
        BODY_HANDLER(router -> router.route().handler(BodyHandler.create(false)).handler(Team::authenticate)),
        TIMER(router -> router.route().handler(routing -> {
            routing.request().pause();
            routing.vertx().setTimer(1, id -> Team.authenticate(routing));
        })),
        FOREIGN_THREAD(router -> router.route().handler(routing -> {
            routing.request().pause();
            CompletableFuture.runAsync(() -> Team.authenticate(routing));
        })),
        BLOCKING(router -> router.route().handler(BodyHandler.create(false)).blockingHandler(Team::authenticate));

        final Consumer<Router> mount;

        Before(Consumer<Router> mount) {
            this.mount = mount;
        }
    }

    @ParameterizedTest
    @EnumSource
    void itServesOnlyWhomTheTeamLetsInAndEachCallerItsOwn(Before before) {
        Client client = team.serve(before.mount);

        client.get(Team.EMBEDDING).expect(401);
        assertThat(team.shop.lines()).isEmpty();

        for (String user : List.of("ann", "bob", "ann")) {
            client.get(Team.EMBEDDING, "Cookie", "session=" + user, "X-User", "root")
                    .expect(200, Team.embedded(user));
        }
        assertThat(team.shop.lines()).filteredOn("GET /users/U1"::equals).hasSize(2);
    }

    @ParameterizedTest
    @EnumSource
    void aBodyArrivesWhole(Before before) {
        Client client = team.serve(before.mount);

        client.send("POST", "/api/orders", LARGE, ANN).expect(201, LARGE);
        client.send("POST", "/api/orders?embed=owner", "{'owner': 'U1'}", ANN).expect(201, Team.embedded("ann"));
        try (Wire wire = client.connect()) {
            wire.send(
                    "POST /api/orders HTTP/1.1\r\nHost: a\r\nCookie: session=ann\r\nTransfer-Encoding: chunked\r\n\r\n"
                            + "2\r\n[1\r\n3\r\n,2]\r\n0\r\n\r\n");
            assertThat(wire.readUntil("[1,2]")).startsWith("HTTP/1.1 201");
        }
    }

    @Test
    void aRequestThatMatchesNoRouteGoesOnWithItsBody() {
        Client client = team.serve(Before.PLAIN.mount);

        assertThat(client.get("/own?embed=owner", ANN).expect(200).text()).isEqualTo("the team's own");
        client.send("POST", "/own", LARGE, ANN).expect(200, LARGE);
        client.get("/nowhere", ANN).expect(404);
        assertThat(team.shop.lines()).isEmpty();
    }

    @Test
    void aBodyThatAnEarlierHandlerLetGoByIsRefusedAndNotForwardedEmpty() {
        Client client = team.serve(router ->
                router.route().handler(routing -> routing.request().end().onSuccess(ended -> routing.next())));

        assertThat(client.send("POST", "/api/orders", "{'owner': 'U1'}")
                        .expect(500)
                        .text())
                .contains("body");
        assertThat(team.shop.lines()).isEmpty();
    }

    @Test
    void anUploadThatBodyHandlerTookApartIsRefusedAndAFormIsNot() {
        Client client = team.serve(router -> router.route().handler(BodyHandler.create(false)));
        String upload = "--b\r\nContent-Disposition: form-data; name='a'\r\n\r\n1\r\n--b--\r\n";

        client.send("POST", "/api/orders", upload, "Content-Type", "multipart/form-data; boundary=b")
                .expect(500);
        client.send("POST", "/api/orders", "a=%31", "Content-Type", "application/x-www-form-urlencoded")
                .expect(201);

        assertThat(team.shop.calls()).extracting(Seen::text).containsExactly("a=%31");
    }

    @Test
    void nothingIsSentForACallerWhoLeftWhileTheTeamsHandlerWaited() {
        CompletableFuture<Void> waiting = new CompletableFuture<>();
        CompletableFuture<Void> passedOn = new CompletableFuture<>();
        Client client = team.serve(router -> router.delete().handler(routing -> {
            routing.addEndHandler(left -> routing.vertx().runOnContext(later -> {
                routing.next();
                passedOn.complete(null);
            }));
            waiting.complete(null);
        }));

        try (Wire wire = client.connect()) {
            wire.send("DELETE /api/orders/1 HTTP/1.1\r\nHost: a\r\n\r\n");
            waiting.join();
        }
        passedOn.join();

        client.get("/api/orders/1").expect(200);
        assertThat(team.shop.lines()).containsExactly("GET /orders/1");
    }

    @Test
    void noSpellingOfAPathGetsPastAGuardOnItsPrefix() {
        Client client = team.serve(router -> router.route("/api/private/*")
                .handler(routing -> routing.response().setStatusCode(401).end()));
        List<String> parts = List.of("private", "%70rivate", "x", "", ".", "..", "%2e", "%2E%2e", "api");
        Random random = new Random(7);

        client.get("/api/x//../private/1").expect(501);
        client.get("/api//x/../%6Frders/./1").expect(200);
        for (int i = 0; i < 400; i++) {
            String path = random.ints(1 + random.nextInt(4), 0, parts.size())
                    .mapToObj(parts::get)
                    .collect(Collectors.joining("/", "/api/", random.nextBoolean() ? "/private/1" : "/1"));
            try (Wire wire = client.connect()) {
                wire.get(path, "X-Written: " + path).readHead();
            }
        }

        assertThat(team.shop.calls()).hasSizeGreaterThan(100);
        assertThat(team.shop.calls())
                .filteredOn(seen -> seen.path().startsWith("/private/"))
                .extracting(seen -> seen.header("X-Written"))
                .isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"EVENT_LOOP", "WORKER"})
    void oneInstanceServesSeveralVerticlesFromOneCache(ThreadingModel threads) {
        Inlay inlay = team.start(team.builder(Team.ROUTES));
        List<Client> clients = new CopyOnWriteArrayList<>();
        Supplier<VerticleBase> verticles = () -> new VerticleBase() {
            @Override
            public Future<?> start() {
                Router router = Router.router(vertx);
                router.route().handler(Team::authenticate).handler(inlay);
                return vertx.createHttpServer()
                        .requestHandler(router)
                        .listen(0, "127.0.0.1")
                        .onSuccess(server -> clients.add(new Client("http://127.0.0.1:" + server.actualPort())));
            }
        };
        team.vertx
                .deployVerticle(
                        verticles, new DeploymentOptions().setInstances(3).setThreadingModel(threads))
                .await();

        List<CompletableFuture<Response>> answers = IntStream.range(0, 60)
                .mapToObj(n -> clients.get(n % 3).start("GET", Team.EMBEDDING, null, "Cookie", "session=u" + n % 4))
                .toList();

        for (int n = 0; n < answers.size(); n++) {
            answers.get(n).join().expect(200, Team.embedded("u" + n % 4));
        }
        assertThat(team.shop.lines()).filteredOn("GET /users/U1"::equals).hasSize(4);
        clients.get(0).send("POST", "/api/orders", LARGE, ANN).expect(201, LARGE);
    }
}
