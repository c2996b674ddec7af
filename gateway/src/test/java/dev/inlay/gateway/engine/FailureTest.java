package dev.inlay.gateway.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Seen;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FailureTest extends RefsRig {
    private void respondWith(int status) {
        crm.on("GET", "/*", seen -> seen.reply(status, "{\"theirs\":true}", "Retry-After", "17", "Set-Cookie", "a=1"));
    }

    @ParameterizedTest
    @CsvSource({"401,401", "403,403", "429,429", "400,502", "404,502", "500,502", "503,502"})
    void aFailedLookupFailsTheRequestOrIsReported(int met, int status) {
        serve("", "", "");
        respondWith(met);
        Response failed = embed("users-1").expect(status);
        assertThat(failed.json().has("theirs")).isEqualTo(met == status);
        assertThat(failed.header("Retry-After")).isEqualTo(met == status ? "17" : null);
        assertThat(failed.header("Set-Cookie")).isNull();
        Response partial = lenient("users-1").expect(200, "{'refs':['users-1'],'_embedded':{}}");
        assertThat(List.of(partial.header("Inlay-Partial"), partial.header("Cache-Control")))
                .containsExactly("users=" + status, "no-store");
    }

    @Test
    void theTimeoutCoversTheBodyToo() {
        serve("", "", "");
        crm.on("GET", "/*", seen -> seen.request().response().setChunked(true).write("["));
        CompletableFuture<Response> response = start("users-1");
        Seen call = crm.await(1);
        rig.clock.skip(Duration.ofHours(1));
        response.join().expect(504);
        Eventually.holds(() -> assertThat(call.isAbandoned()).isTrue());
    }

    @ParameterizedTest
    @CsvSource({"502,3", "503,3", "504,3", "500,1", "429,1"})
    void onlyATransientFailureIsRetried(int met, int calls) {
        serve("", "retries: 2", "");
        respondWith(met);
        assertThat(lenient("users-1").header("Server-Timing")).contains("calls=1 ");
        assertThat(crm.calls()).hasSize(calls);
    }

    @Test
    void theBreakerCountsRequestsInARowAndOnlyTheServicesOwnFailures() {
        serve("", "breaker: {failures: 2, reset: 1m}", "");
        for (int status : new int[] {500, 403, 500}) {
            respondWith(status);
            lenient("notes-1,notes-2,notes-3");
            client.get("/users/1").expect(status);
            assertThat(rig.metric("inlay_breaker_state", "crm")).isZero();
        }
        embed("notes-1").expect(502);
        crm.forget();
        assertThat(Integer.valueOf(embed("notes-1").expect(503).header("Retry-After")))
                .isBetween(1, 60);
        assertThat(crm.calls()).isEmpty();
        client.get("/users/1").expect(500);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void oneRequestIsTheTrialAndItsOtherLookupsWaitForItsFirst(boolean mended) {
        serve("", "breaker: {failures: 1, reset: 2s}", "");
        respondWith(500);
        embed("notes-1").expect(502);
        crm.hold("GET", "/*");
        // The library times the reset on the real clock, so requests are sent until one is let through.
        List<CompletableFuture<Response>> sent = new ArrayList<>();
        Eventually.holds(() -> {
            if (sent.stream().allMatch(CompletableFuture::isDone)) {
                sent.add(start("notes-2,notes-3"));
            }
            assertThat(crm.calls()).hasSize(2);
        });
        CompletableFuture<Response> trial = sent.get(sent.size() - 1);
        Seen first = crm.await(2);
        embed("notes-4").expect(503);
        assertThat(rig.metric("inlay_breaker_state", "crm")).isEqualTo(2);
        assertThat(crm.calls()).hasSize(2);
        crm.on("GET", "/*", RefsRig::found);
        first.reply(mended ? 200 : 500, "{}");
        trial.join().expect(mended ? 200 : 502);
        embed("notes-5").expect(mended ? 200 : 503);
    }
}
