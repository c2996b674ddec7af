package dev.inlay.gateway.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Response;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class MeterLifetimeTest extends RefsRig {
    @Test
    void metersGoWithTheirRoutesServicesAndResourcesEvenIfARequestOutlivesThem() {
        serve("", "", "cache: {ttl: 1h}");
        embed("users-1").expect(200);
        lenient("").expect(200);
        Eventually.holds(() -> assertThat(rig.metric("inlay_requests_total")).isEqualTo(2));
        assertThat(rig.admin().get("/metrics").text()).contains("route=\"/rows\"", "\"crm\"", "\"users\"");
        crm.hold("GET", "/users");
        CompletableFuture<Response> late = start("users-2");
        crm.await(2);

        rig.configure("services: {bank: {url: '${BANK}'}}\nroutes: [{path: /lenient, service: bank}]");
        rig.admin().send("POST", "/reload", null).expect(200);
        found(crm.await(2));
        late.join().expect(200);
        Eventually.holds(() -> assertThat(rig.metric("inlay_requests_active")).isZero());

        assertThat(rig.admin().get("/metrics").text())
                .doesNotContain("route=\"/rows\"", "\"crm\"", "\"users\"")
                .contains("route=\"/lenient\"", "inlay_breaker_state{service=\"bank\"}");
    }
}
