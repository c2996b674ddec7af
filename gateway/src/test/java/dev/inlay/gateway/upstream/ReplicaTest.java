package dev.inlay.gateway.upstream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import io.vertx.core.http.HttpConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A service with two replicas, {@code a} and {@code b}, of which {@code a} has the first turn. */
class ReplicaTest {
    private static final Consumer<Seen> FOUND = seen -> seen.reply(200, "{\"id\":\"U1\"}");
    private static final Consumer<Seen> BROKEN = seen -> seen.reply(500, "{}");
    private static final Duration RESET = Duration.ofMinutes(10);

    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock bank = rig.mock("BANK").json("/rows", "{'user':'U1'}");
    private final Mock a = rig.mock("A").on("*", "/*", FOUND);
    private final Mock b = rig.mock("B").on("*", "/*", FOUND);
    private Client client;

    private static String file(String keys) {
        return """
                limits: {deadline: 999h}
                services:
                  bank: {url: "${BANK}", timeout: 999h}
                  crm: {<<: {url: ["${A}", "${B}"], timeout: 99h, retries: 0, breaker: {failures: 1, reset: 10m}}, %s}
                resources:
                  users: {service: crm, id-pattern: 'U\\d+', get: "/users/{id}"}
                routes:
                  - {path: /rows, service: bank, plugins: [embed]}
                  - {path: /users/*, service: crm}
                """.formatted(keys);
    }

    private void serve(String keys) {
        client = rig.serve(file(keys));
    }

    private List<Integer> lookUp(int times) {
        return statuses("/rows?embed=user", times);
    }

    private List<Integer> proxy(int times) {
        return statuses("/users/U1", times);
    }

    private List<Integer> statuses(String target, int times) {
        return IntStream.range(0, times)
                .mapToObj(n -> client.get(target).status())
                .toList();
    }

    private List<String> ejected() {
        return rig.gateway().engine().ejected("crm");
    }

    private void ejectA() {
        a.on("*", "/*", BROKEN);
        proxy(6);
        assertThat(ejected()).containsExactly(a.url());
        a.forget();
        b.forget();
    }

    @Test
    void aConnectionThatIsNotMadeInTimeMovesOnEvenForAWrite() throws IOException {
        rig.set("A", rig.closing(new SilentPort()).url());
        serve("");

        client.send("POST", "/users/U1", "{'name':'Ada'}").expect(200);

        assertThat(b.calls()).singleElement().extracting(Seen::text).isEqualTo("{\"name\":\"Ada\"}");
    }

    @Test
    void connectTimeoutEndsTheWaitForAnOnlyReplica() throws IOException {
        rig.set("A", rig.closing(new SilentPort()).url());
        serve("url: '${A}', connect-timeout: 50ms");

        assertThat(client.get("/users/U1").expect(502).text())
                .contains("connect-timeout")
                .doesNotContain("127.0.0.1");
    }

    @Test
    void aGatewayThatHasStalledWaitsForTheConnectionOnceMore() throws IOException {
        rig.set("A", rig.closing(new SilentPort()).url());
        serve("url: '${A}', connect-timeout: 1m");
        CompletableFuture<Response> waiting = client.start("GET", "/users/U1", null);
        Eventually.holds(() -> assertThat(rig.metric("inlay_requests_active")).isEqualTo(1));

        rig.clock.skip(Duration.ofMinutes(2));
        assertThat(rig.metric("inlay_requests_active")).isEqualTo(1);

        Eventually.holds(() -> {
            rig.clock.skip(Duration.ofMinutes(2));
            assertThat(waiting).isDone();
        });
        waiting.join().expect(502);
    }

    @Test
    void aRetryGoesToAnotherReplicaWhoseverTurnItIs() {
        serve("retries: 1");
        a.hold("GET", "/*");
        CompletableFuture<Response> retried = client.start("GET", "/rows?embed=user", null);
        Seen first = a.await(1);
        assertThat(proxy(1)).containsOnly(200);

        first.reply(503, "{}");

        retried.join().expect(200);
        assertThat(a.calls()).hasSize(1);
    }

    @Test
    void aRetryPrefersTheReplicaThatFailedOnceToOneThatIsEjected() {
        serve("retries: 1");
        ejectA();
        AtomicInteger calls = new AtomicInteger();
        b.on("GET", "/*", seen -> seen.reply(calls.getAndIncrement() == 0 ? 503 : 200, "{\"id\":\"U1\"}"));

        assertThat(lookUp(1)).containsOnly(200);
        assertThat(a.calls()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"500", "drop", "half a body"})
    void threeFailuresInARowEjectAReplicaAndOpenNoBreaker(String fault) {
        serve("");
        a.on("GET", "/*", seen -> {
            if (fault.equals("500")) {
                BROKEN.accept(seen);
            } else if (fault.equals("drop")) {
                seen.drop();
            } else {
                seen.request().response().setChunked(true).write("{").onComplete(written -> seen.drop());
            }
        });

        assertThat(lookUp(9)).containsExactly(502, 200, 502, 200, 502, 200, 200, 200, 200);
        assertThat(ejected()).containsExactly(a.url());
        assertThat(rig.metric("inlay_upstream_ejected", "service=\"crm\"")).isEqualTo(1);
        assertThat(rig.metric("inlay_upstream_ejected", "service=\"bank\"")).isZero();
    }

    @Test
    void aReplicaThatRefusesConnectionsIsEjectedAndFailsNoRequest() {
        serve("");
        a.close();

        assertThat(proxy(6)).containsOnly(200);
        assertThat(ejected()).containsExactly(a.url());
    }

    @ParameterizedTest
    @ValueSource(strings = {"/users/U1", "/rows?embed=user&n="})
    void aReplicaThatHangsHoldsThreeCallsAndTheirTimeoutsEjectIt(String target) {
        serve("");
        a.hold("GET", "/*");
        List<CompletableFuture<Response>> held = new ArrayList<>();
        for (int n = 1; n <= 3; n++) {
            held.add(client.start("GET", target, null, "Authorization", "caller " + n));
            a.await(n);
            assertThat(proxy(1)).containsOnly(200);
        }
        assertThat(proxy(6)).containsOnly(200);

        rig.clock.skip(Duration.ofHours(100));

        assertThat(held).allSatisfy(response -> response.join().expect(504));
        assertThat(ejected()).containsExactly(a.url());
    }

    @ParameterizedTest
    @ValueSource(strings = {"/users/U1?embed=boss", "/rows?embed=user"})
    void callsThatHangUntilTheDeadlineEjectAReplicaThoughItsTimeoutIsLonger(String target) {
        client = rig.serve(file("").replace("deadline: 999h", "deadline: 1h")
                .replace("/users/*, service: crm", "/users/*, service: crm, plugins: [embed]"));
        a.hold("GET", "/*");
        for (int n = 1; n <= 3; n++) {
            CompletableFuture<Response> held = client.start("GET", target, null);
            a.await(n);
            assertThat(proxy(1)).containsOnly(200);
            rig.clock.skip(Duration.ofHours(1));
            held.join().expect(504);
        }

        assertThat(ejected()).containsExactly(a.url());
    }

    @Test
    void callsThatBeganJustBeforeTheDeadlineEjectNothing() {
        client = rig.serve(file("").replace("deadline: 999h", "deadline: 1h"));
        bank.hold("GET", "/rows");
        a.hold("GET", "/*");
        for (int n = 1; n <= 3; n++) {
            CompletableFuture<Response> late = client.start("GET", "/rows?embed=user", null);
            Seen forwarded = bank.await(n);
            rig.clock.skip(Duration.ofMinutes(40));
            forwarded.reply(200, "{\"user\":\"U1\"}");
            a.await(n);
            assertThat(proxy(1)).containsOnly(200);
            rig.clock.skip(Duration.ofMinutes(20));
            late.join().expect(504);
        }

        assertThat(ejected()).isEmpty();
    }

    @Test
    void aSuccessOrA4xxEndsARunOfFailures() {
        serve("");
        List<Integer> turns = List.of(500, 500, 200, 500, 500, 404, 500, 500);
        a.on("GET", "/*", seen -> seen.reply(turns.get(a.calls().size() - 1), "{}"));

        proxy(16);

        assertThat(a.calls()).hasSize(8);
        assertThat(ejected()).isEmpty();
    }

    @Test
    void callersThatLeaveEjectNothing() {
        serve("");
        a.hold("GET", "/*");
        for (int n = 1; n <= 5; n++) {
            CompletableFuture<Response> leaving = client.start("GET", "/users/U1", null);
            Seen held = a.await(n);
            leaving.cancel(true);
            Eventually.holds(() -> assertThat(held.isAbandoned()).isTrue());
            proxy(1);
        }

        assertThat(ejected()).isEmpty();
    }

    @Test
    void theLastReplicaIsNeverEjectedAndItsFailuresOpenTheBreaker() {
        serve("");
        ejectA();
        b.on("GET", "/*", BROKEN);

        assertThat(proxy(5)).containsOnly(500);
        assertThat(ejected()).containsExactly(a.url());
        assertThat(lookUp(2)).containsExactly(502, 503);
        assertThat(a.calls()).isEmpty();
    }

    @Test
    void anEjectedReplicaServesWhenNoOtherCanBeReached() {
        serve("");
        ejectA();
        a.on("GET", "/*", FOUND);
        b.close();

        assertThat(proxy(8)).containsOnly(200);
        assertThat(ejected()).containsExactly(b.url());
    }

    @Test
    void anEjectedReplicaGetsOneTrialAfterTheResetAndThenBacksOff() {
        serve("");
        ejectA();
        List<Integer> trials = new ArrayList<>();
        for (int resets = 1; resets <= 7; resets++) {
            rig.clock.skip(RESET);
            proxy(3);
            trials.add(a.calls().size());
        }
        assertThat(trials).containsExactly(1, 1, 2, 2, 2, 2, 3);

        a.on("GET", "/*", FOUND).forget();
        rig.clock.skip(RESET.multipliedBy(8));
        assertThat(proxy(6)).containsOnly(200);
        assertThat(a.calls()).hasSize(3);
        assertThat(ejected()).isEmpty();
    }

    @Test
    void trialsDoNotBackOffWhileTheLastReplicaFailsToo() {
        serve("");
        ejectA();
        b.on("GET", "/*", BROKEN);
        proxy(3);

        for (int resets = 1; resets <= 3; resets++) {
            rig.clock.skip(RESET);
            proxy(2);
            assertThat(a.calls()).hasSize(resets);
        }
    }

    @Test
    void aSuccessFromBeforeTheEjectionDoesNotEndIt() {
        serve("");
        a.hold("GET", "/users/slow");
        CompletableFuture<Response> slow = client.start("GET", "/users/slow", null);
        Seen held = a.await(1);
        ejectA();

        FOUND.accept(held);

        slow.join().expect(200);
        assertThat(ejected()).containsExactly(a.url());
    }

    @Test
    void aConnectionInConstantUseIsReplacedAfterAMinute() {
        serve("url: '${A}'");
        // The first connection to the gateway stays open, so all these calls are on one event loop.
        for (int n = 0; n < 4; n++) {
            proxy(1);
            rig.clock.skip(Duration.ofSeconds(21));
        }

        List<HttpConnection> used =
                a.calls().stream().map(seen -> seen.request().connection()).toList();
        assertThat(used.subList(0, 3)).containsOnly(used.get(0));
        assertThat(used.get(3)).isNotSameAs(used.get(0));
    }

    @Test
    void aReloadClosesAChangedServicesConnectionsAsTheirCallsEndAndKeepsTheOthers() {
        serve("");
        b.hold("GET", "/*");
        lookUp(1);
        CompletableFuture<Response> running = client.start("GET", "/users/U1", null);
        Seen held = b.await(1);
        AtomicBoolean unchanged = closed(bank.await(1));
        AtomicBoolean idle = closed(a.await(1));
        AtomicBoolean busy = closed(held);

        rig.configure(file("url: '${A}'"));
        rig.admin().send("POST", "/reload", null).expect(200);
        // An idle connection is closed after 30 seconds in any case, so the wait is shorter than that.
        Eventually.holds(Duration.ofSeconds(20), () -> assertThat(idle).isTrue());
        FOUND.accept(held);

        running.join().expect(200);
        Eventually.holds(Duration.ofSeconds(20), () -> assertThat(busy).isTrue());
        assertThat(unchanged).isFalse();
    }

    private static AtomicBoolean closed(Seen seen) {
        AtomicBoolean closed = new AtomicBoolean();
        seen.request().connection().closeHandler(ignored -> closed.set(true));
        return closed;
    }
}
