package dev.inlay.gateway.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.internal.server.Gateway;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A folder that is laid out and updated as the kubelet does it: the file's own link never changes. */
class ConfigMapTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private Path version;

    private void publish(String service) throws IOException {
        Path before = version;
        version = Files.createTempDirectory(rig.folder(), "..version");
        Files.writeString(version.resolve("routes.yaml"), """
                listen: 127.0.0.1:0
                admin: 127.0.0.1:0
                services: {blue: {url: "${BLUE}"}, pink: {url: "${PINK}"}}
                routes: [{path: /*, service: %s}]
                """.formatted(service));
        Path next = Files.createSymbolicLink(rig.folder().resolve("..data_tmp"), version.getFileName());
        Files.move(next, rig.folder().resolve("..data"), StandardCopyOption.ATOMIC_MOVE);
        if (before != null) {
            Files.delete(before.resolve("routes.yaml"));
            Files.delete(before);
        }
    }

    @Test
    void eachSwapOfTheDataLinkReloadsTheFileAndDropsNoRequest() throws IOException {
        rig.mock("BLUE").json("/*", "'blue'");
        rig.mock("PINK").json("/*", "'pink'");
        publish("blue");
        Path file = Files.createSymbolicLink(rig.folder().resolve("routes.yaml"), Path.of("..data/routes.yaml"));
        Client client = new Client(
                rig.closing(Gateway.start(file, rig.environment(), rig.clock)).url());
        client.get("/").expect(200, "'blue'");
        List<Integer> statuses = new ArrayList<>();

        for (String service : List.of("pink", "blue")) {
            publish(service);
            Eventually.holds(() -> {
                Response answer = client.get("/");
                statuses.add(answer.status());
                assertThat(answer.text()).contains(service);
            });
        }

        assertThat(statuses).containsOnly(200);
    }
}
