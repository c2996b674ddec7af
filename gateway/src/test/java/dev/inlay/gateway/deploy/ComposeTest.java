package dev.inlay.gateway.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Rig;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.PluginRegistry;
import dev.inlay.internal.config.Settings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The compose file, as the real Compose reads it. That needs no container engine. */
@NeedsPrograms
class ComposeTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private Program config(String token) {
        return new Program(
                rig.folder(),
                Map.of("INLAY_ADMIN_TOKEN", token),
                List.of(Program.find("docker-compose"), "-f", Deploy.path("compose.yaml"), "config"));
    }

    @Test
    void itsPartsFindEachOtherAndOnlyLoopbackFindsThem() {
        JsonNode services =
                Deploy.documents(config("operator").succeed()).get(0).get("services");
        Map<String, String> environment = new HashMap<>();
        Pattern.compile("(INLAY_\\w+)=(\\S+)")
                .matcher(Deploy.text("Dockerfile"))
                .results()
                .forEach(variable -> environment.put(variable.group(1), variable.group(2)));
        services.at("/inlay/environment").forEachEntry((name, value) -> environment.put(name, value.asText()));

        Settings demo = Configuration.read(
                        Program.ROOT.resolve("routes.yaml"), environment, new PluginRegistry(List.of()))
                .settings();

        assertThat(services.fieldNames()).toIterable().containsOnly("inlay", "redis", "prometheus", "grafana");
        assertThat(demo.adminToken()).isEqualTo("operator");
        assertThat(demo.redis()).isEqualTo("redis://redis:6379");
        assertThat(List.of(demo.listen().toString(), demo.admin().toString()))
                .isEqualTo(services.at("/inlay/ports").findValuesAsText("target").stream()
                        .map(port -> "0.0.0.0:" + port)
                        .toList());
        assertThat(Deploy.tree("prometheus/prometheus.yml")
                        .findValue("targets")
                        .get(0)
                        .asText())
                .isEqualTo("inlay:" + demo.admin().port());
        assertThat(services.findValuesAsText("host_ip"))
                .hasSameSizeAs(services.findValues("published"))
                .containsOnly("127.0.0.1");
        assertThat(services.findValuesAsText("source"))
                .hasSize(3)
                .allMatch(folder -> Files.isDirectory(Path.of(folder)));
        assertThat(Path.of(
                        services.at("/inlay/build/context").asText(),
                        services.at("/inlay/build/dockerfile").asText()))
                .exists();
    }

    @Test
    void itAsksForATokenRatherThanStartWithAKnownOne() {
        Program config = config("");

        assertThat(config.awaitExit()).isNotZero();
        assertThat(config.output()).contains("INLAY_ADMIN_TOKEN");
    }
}
