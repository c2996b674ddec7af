package dev.inlay.gateway.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.internal.cli.Main;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What can be held of the image without a container engine. */
class ImageTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private static String instruction(String pattern) {
        return Pattern.compile("(?m)^" + pattern)
                .matcher(Deploy.text("Dockerfile"))
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
    }

    @Test
    void theDemoServesAndStopsWithTheImagesOptionsAndOnlyItsPartsOfTheJdk() {
        int traffic = Program.freePort();
        int admin = Program.freePort();
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--limit-modules",
                instruction("ARG MODULES=(.*)")));
        Response.tree(instruction("ENTRYPOINT (.*)"))
                .valueStream()
                .map(JsonNode::asText)
                .filter(word -> word.startsWith("-X"))
                .map(word -> word.replace(
                        "/opt/inlay/flags",
                        Program.ROOT
                                .resolve("scripts/jvm/flags")
                                .toAbsolutePath()
                                .toString()))
                .forEach(command::add);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName(), "demo"));
        Program demo = rig.closing(new Program(
                        rig.folder(),
                        Map.of("INLAY_LISTEN", "127.0.0.1:" + traffic, "INLAY_ADMIN", "127.0.0.1:" + admin),
                        command))
                .awaitPort(admin);
        Client operator = new Client("http://127.0.0.1:" + admin);
        Eventually.holds(() -> assertThat(demo.output()).contains("curl"));

        assertThat(new Client("http://127.0.0.1:" + traffic)
                        .get("/films/1?expand=director")
                        .expect(200)
                        .json()
                        .at("/director/id")
                        .asInt())
                .isEqualTo(1);
        assertThat(operator.get("/metrics").expect(200).text()).contains("process_cpu_usage", "jvm_memory_used_bytes");
        operator.get("/transactions").expect(200, "[]");
        operator.send("POST", "/console/send", "{'url': '/films'}").expect(200);
        demo.terminate();

        assertThat(demo.awaitExit()).isEqualTo(143);
        assertThat(demo.output()).doesNotContain("NoClassDefFoundError", "ClassNotFoundException");
    }

    @Test
    void itRunsAsTheUserThatTheChartAsksForWhoIsNotRoot() {
        String user = instruction("USER (\\d+)");

        assertThat(Integer.parseInt(user)).isPositive();
        assertThat(Deploy.text("helm/inlay/templates/deployment.yaml")).contains("runAsUser: " + user + "\n");
    }
}
