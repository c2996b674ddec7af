package dev.inlay.gateway.inclusion;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import java.time.Duration;
import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A patch that got no response may be applied later, and no outcome may deny that. */
class OutcomeTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final Services services = new Services(rig);
    private final Tenant tenant = services.tenant("acme");
    private final Client client = rig.serve(Services.FILE);

    private static String outcome(Response response) {
        return response.json().get("outcome").asText();
    }

    private JsonNode listed() {
        return Services.listed(rig.admin()).get("acme");
    }

    private int looks() {
        return Collections.frequency(tenant.roles(), "undo GET notes");
    }

    private void leaveANoteInDoubt(String... headers) {
        Response response = Order.CHANGE.send(client, tenant.at("PATCH notes", Fault.DROPPED), headers);
        assertThat(outcome(response.expect(502))).isEqualTo("in-doubt");
        assertThat(response.text()).doesNotContain("Nothing was changed");
        assertThat(tenant.changed()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "DROPPED, in-doubt",
        "PROXY_TIMEOUT, in-doubt",
        "DROPPED_AFTER, rolled-back",
        "BUSY, rolled-back",
        "REFUSED, rolled-back"
    })
    void aPatchIsInDoubtUnlessItsServiceAnsweredOrItsValuesWereUndone(Fault fault, String outcome) {
        assertThat(outcome(Order.CHANGE.send(client, tenant.at("PATCH notes", fault))))
                .isEqualTo(outcome);
        assertThat(tenant.changed()).isEmpty();
    }

    @Test
    void aPatchThatAppearsLateIsUndoneWhichEndsTheDoubtAndFreesTheKey() {
        leaveANoteInDoubt(JournalRules.KEY);
        rig.clock.skip(Duration.ofSeconds(20));
        Eventually.holds(() -> assertThat(looks()).isGreaterThan(1));
        assertThat(outcome(Order.CHANGE.send(client, tenant, JournalRules.KEY))).isEqualTo("in-doubt");

        tenant.applyLostPatches();

        Services.awaitIdle(rig);
        assertThat(tenant.roles()).endsWith("undo PATCH notes");
        assertThat(tenant.changed()).isEmpty();
        assertThat(listed()).isNull();
        Order.CHANGE.send(client, tenant, JournalRules.KEY).expect(200);
    }

    @Test
    void aPatchThatNeverAppearsIsWatchedForAMinuteAndStaysListed() {
        long began = rig.clock.nanos();
        leaveANoteInDoubt();

        Services.awaitIdle(rig);

        assertThat(Duration.ofNanos(rig.clock.nanos() - began)).isGreaterThan(Duration.ofMinutes(1));
        assertThat(listed().findValuesAsText("state")).containsExactly("in-doubt", "undone", "undone", "in-doubt");
        assertThat(listed().at("/steps/2/note").asText()).contains("have not appeared");
    }

    @Test
    void theWatchGoesOnAfterARestart() {
        leaveANoteInDoubt();
        rig.gateway().close();
        tenant.applyLostPatches();

        rig.serve(Services.FILE);

        Services.awaitIdle(rig);
        assertThat(tenant.changed()).isEmpty();
        assertThat(listed()).isNull();
    }

    @Test
    void earlierStepsWaitUntilThePatchedRowHasBeenReadOnce() {
        tenant.at("PATCH notes", Fault.DROPPED_AFTER).at("undo GET notes", Fault.BUSY, Fault.HANGS);
        assertThat(outcome(Order.CHANGE.send(client, tenant))).isEqualTo("in-doubt");
        tenant.awaitHolding();
        assertThat(tenant.changed()).hasSize(3);

        tenant.release();

        Services.awaitIdle(rig);
        assertThat(tenant.changed()).isEmpty();
        assertThat(listed()).isNull();
    }

    @Test
    void aRowThatMayNotBeReadLeavesItsPatchInDoubt() {
        services.mock.on("GET", "/acme/notes/old", seen -> {
            if (Services.JANITOR.equals(seen.header("Authorization"))) {
                seen.reply(403, "{}");
            } else {
                tenant.serve(seen);
            }
        });
        leaveANoteInDoubt();
        Services.awaitIdle(rig);
        assertThat(listed().at("/steps/2/state").asText()).isEqualTo("in-doubt");
        assertThat(listed().at("/steps/2/note").asText()).contains("403");
    }

    @Test
    void deletingTheRowEndsTheDoubtWhateverUrlDeletesIt() {
        rig.set("JOURNAL", "other.db");
        Client other = rig.serve(Services.FILE.replace(
                "get: /{route.tenant}/accounts/{id}",
                "get: /{route.tenant}/accounts/{id}\n    delete: /{route.tenant}/accounts/{id}?hard=1"));
        assertThat(outcome(Order.CREATE.send(other, tenant.at(Tenant.LINK, Fault.DROPPED))))
                .isEqualTo("rolled-back");
        assertThat(tenant.changed()).isEmpty();
    }

    @Test
    void theValuesOfARetryAreNotMistakenForThoseOfTheLostPatch() {
        leaveANoteInDoubt();
        Order.CHANGE.send(client, tenant).expect(200);

        Services.awaitIdle(rig);

        assertThat(tenant.rows().get("notes/old").get("text").asText()).isEqualTo("New");
        assertThat(listed().at("/steps/2/note").asText()).contains("a later write");
    }

    @Test
    void theValuesOfAnEarlierStepAreNotMistakenForThoseOfTheLostPatch() {
        tenant.at("PATCH notes", Fault.PLAIN_AFTER, Fault.DROPPED);
        String twice = "{'notes':[{'id':'old','text':'New'},{'id':'old','text':'New'}]}";
        assertThat(outcome(client.send("PATCH", "/acme/accounts/old", twice))).isEqualTo("in-doubt");
        assertThat(tenant.changed()).isEmpty();
    }
}
