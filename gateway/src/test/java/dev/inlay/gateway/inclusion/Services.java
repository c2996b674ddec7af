package dev.inlay.gateway.inclusion;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** Flat services that keep what is written to them, for each tenant apart, and the file that serves them. */
final class Services {
    static final String JANITOR = "Bearer janitor";
    static final Duration TIMEOUT = Duration.ofMinutes(10);
    static final String FILE = """
            journal: ${JOURNAL:inlay-journal.db}
            services:
              crm: &service
                url: ${URL}
                timeout: 10m
                forward-query: [api_key]
                recovery-headers: {Authorization: Bearer janitor}
              desk: *service
              bank: {<<: *service, idempotent: true}
            resources:
              accounts:
                service: crm
                get: /{route.tenant}/accounts/{id}
                references:
                  pinned: {from: pinned_id, to: notes}
                  address: {from: address_id, to: addresses}
                includes:
                  addresses: {uri: /accounts/this/addresses, send: "/{route.tenant}/addresses", first: true}
                  notes: {uri: /accounts/this/notes, at: notes, send: "/{route.tenant}/notes", set: account_id}
                  mandates:
                    {uri: /accounts/this/mandates, at: billing.mandate, send: "/{route.tenant}/mandates", set: account_id}
              addresses: {service: desk, type: Address, get: "/{route.tenant}/addresses/{id}"}
              notes:
                service: desk
                type: Note
                get: /{route.tenant}/notes/{id}
                includes: {files: {at: files, send: "/{route.tenant}/files", set: note_id}}
              files: {service: desk, get: "/{route.tenant}/files/{id}"}
              mandates: {service: bank, type: Mandate, get: "/{route.tenant}/mandates/{id}"}
            routes:
              - {path: "/{tenant}/accounts/*", returns: accounts, plugins: [inclusion]}
            """;

    final Mock mock;

    private final Map<String, Tenant> tenants = new ConcurrentHashMap<>();

    Services(Rig rig) {
        mock = rig.mock("URL")
                .on("*", "/*", seen -> tenant(seen.path().split("/")[1]).serve(seen));
    }

    Tenant tenant(String name) {
        return tenants.computeIfAbsent(name, Tenant::new);
    }

    /** The unfinished writes, by tenant. */
    static Map<String, JsonNode> listed(Client admin) {
        Map<String, JsonNode> listed = new TreeMap<>();
        admin.get("/transactions")
                .expect(200)
                .json()
                .forEach(write -> listed.put(write.get("request").asText().split("/")[1], write));
        return listed;
    }

    /** Whether the gateway has done all that it can. */
    static void assertIdle(Client admin) {
        assertThat(admin.get("/transactions").expect(200).json().findValuesAsText("active"))
                .doesNotContain("true");
    }

    /** Moves the clock on until the rig's last gateway has done all that it can. */
    static void awaitIdle(Rig rig) {
        Eventually.holds(Duration.ofMinutes(1), () -> {
            rig.clock.skip(Duration.ofSeconds(1));
            assertIdle(rig.admin());
        });
    }

    /** Each row that is not as it was must be named by a step that the operator is told to look at. */
    static void assertRestoredOrListed(Tenant tenant, JsonNode listed) {
        if (listed == null) {
            assertThat(tenant.changed()).as("silently left by %s", tenant).isEmpty();
            return;
        }
        assertThat(listed.get("state").asText()).isIn("in-doubt", "rollback-failed");
        List<String> named = new ArrayList<>();
        for (JsonNode step : listed.get("steps")) {
            if (step.get("state").asText().matches("in-doubt|upserted|undo-refused")) {
                named.add((step.has("created") ? step.at("/created/delete") : step.get("target")).asText());
            }
        }
        for (String row : tenant.changed()) {
            String path = "/" + tenant.name + "/" + row;
            assertThat(named)
                    .as("%s of %s in %s", row, tenant, listed)
                    .containsAnyOf(path, path.substring(0, path.lastIndexOf('/')));
        }
    }
}
