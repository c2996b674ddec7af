package dev.inlay.gateway.inclusion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The real process, on SQLite, under SIGKILL. */
class CrashTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final Services services = new Services(rig);

    @Test
    void aKillAtAnyStepOrUndoLeavesAllOrNothingOrAListing() {
        Replica first = Replica.start(rig);
        Tenant finished = services.tenant("finished");
        Response answer = Order.CHANGE
                .send(first.client(), finished, "Idempotency-Key", "k")
                .expect(200);
        Tenant cutShort = services.tenant("cut").at("POST mandates", Fault.HANGS_AFTER);
        Order.CREATE.start(first.client(), cutShort, "Idempotency-Key", "k");
        cutShort.awaitHolding();
        List<Tenant> tenants = first.hangAtEveryCall(services);
        assertThatThrownBy(() -> rig.serve(Services.FILE)).hasMessageContaining("is in use by another gateway");

        first.process().close();
        Client second = rig.serve(Services.FILE);

        Services.awaitIdle(rig);
        Map<String, JsonNode> listed = Services.listed(rig.admin());
        Replica.assertRecovered(tenants, listed);
        Order.CHANGE.assertComplete(finished);
        services.mock.forget();
        assertThat(Order.CHANGE.send(second, finished, "Idempotency-Key", "k").text())
                .isEqualTo(answer.text());
        JsonNode told = Order.CREATE
                .send(second, cutShort, "Idempotency-Key", "k")
                .expect(502)
                .json();
        assertThat(told.get("outcome").asText()).isEqualTo("in-doubt");
        assertThat(told.get("transaction").asText())
                .isEqualTo(listed.get("cut").get("id").asText());
        assertThat(services.mock.calls()).isEmpty();
    }
}
