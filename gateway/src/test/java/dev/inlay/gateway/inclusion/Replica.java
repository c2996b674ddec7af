package dev.inlay.gateway.inclusion;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Rig;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The gateway as a process of its own, serving the rig's file. */
record Replica(Program process, Client client) {
    static Replica start(Rig rig) {
        int port = Program.freePort();
        int admin = Stream.generate(Program::freePort)
                .filter(other -> other != port)
                .findFirst()
                .orElseThrow();
        Path file = rig.write(
                "replica-" + port + ".yaml",
                Services.FILE + "listen: 127.0.0.1:" + port + "\nadmin: 127.0.0.1:" + admin + "\n");
        Program process = rig.closing(Program.inlay(rig.folder(), rig.environment(), "run", "-c", file.toString()));
        return new Replica(process.awaitPort(admin), new Client("http://127.0.0.1:" + port));
    }

    /** Begins a write for each step and each undo, and has it hang there, before the service has acted and after. */
    List<Tenant> hangAtEveryCall(Services services) {
        List<Tenant> tenants = new ArrayList<>();
        for (CompoundWrite order : CompoundWrite.samples()) {
            for (String role : Stream.concat(order.steps().stream(), order.undos().stream())
                    .toList()) {
                for (Fault hang : List.of(Fault.HANGS, Fault.HANGS_AFTER)) {
                    Tenant tenant = services.tenant("t" + tenants.size()).at(role, hang);
                    order.start(client, role.startsWith("undo") ? order.breakLastStep(tenant) : tenant);
                    tenant.awaitHolding();
                    tenants.add(tenant);
                }
            }
        }
        return tenants;
    }

    /** Of writes that were killed, just those in the middle of a create, or of a patch that may yet apply, stay listed. */
    static void assertRecovered(List<Tenant> tenants, Map<String, JsonNode> listed) {
        for (Tenant tenant : tenants) {
            JsonNode write = listed.get(tenant.name);
            Services.assertRestoredOrListed(tenant, write);
            assertThat(write == null ? "unlisted" : write.get("state").asText())
                    .as("%s", tenant)
                    .isEqualTo(
                            tenant.heldCall().method().equals("POST") || tenant.hasLostPatch()
                                    ? "in-doubt"
                                    : "unlisted");
            assertThat(tenant.changed()).hasSizeLessThanOrEqualTo(1);
        }
    }
}
