package dev.inlay.gateway.warmup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.gateway.internal.warmup.WarmUp;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.SelfSigned;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.PluginRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WarmUpTest {
    private static final String ROUTES = """
            services: {crm: {url: "${CRM:http://127.0.0.1:1}"}}
            resources: {users: {service: crm, get: "/users/{id}", cache: {ttl: 1h}}}
            routes: [{path: /*, returns: users, plugins: [embed, select, expand, include]}]
            """;

    @RegisterExtension
    final Rig rig = new Rig();

    @Test
    void isLiveAndServesButIsNotReadyMeanwhile() {
        rig.mock("CRM").json("/users/1", "{\"id\":1}");
        Client client = rig.serve(ROUTES + "warm-up: 1h");

        rig.admin().get("/health/live").expect(200);
        assertThat(rig.admin().get("/health/ready").expect(503).text()).isEqualTo("warming up\n");
        client.get("/users/1").expect(200, "{\"id\":1}");
    }

    @Test
    void becomesReadyAndLeavesNothingBehind() {
        Mock crm = rig.mock("CRM");
        Mock collector = rig.mock("OTEL_EXPORTER_OTLP_ENDPOINT");
        rig.serve(ROUTES + "warm-up: 500ms\naccess-log: access.log");

        Eventually.holds(() -> rig.admin().get("/health/ready").expect(200));
        assertThat(rig.admin().get("/metrics").text().lines())
                .noneMatch(line -> line.contains("sample") || line.matches("inlay_\\w+_(total|count)\\b.* [1-9]\\S*"));
        rig.gateway().close();
        assertThat(crm.calls()).isEmpty();
        assertThat(collector.calls()).isEmpty();
        assertThat(rig.folder().resolve("access.log")).isEmptyFile();
        assertThat(rig.folder().toFile().list()).containsExactlyInAnyOrder("routes.yaml", "access.log");
    }

    @Test
    void answersEverySampleUnderTheSettingsThatItCopies() {
        SelfSigned.write(rig.folder(), "gateway");
        rig.write("keys.json", "{\"keys\": []}");
        int admin = Program.freePort();
        Mock collector = rig.mock("OTEL_EXPORTER_OTLP_ENDPOINT");
        rig.configure(ROUTES + """
                warm-up: 1s
                access-log: stdout
                tls: {cert: cert.pem, key: key.pem, ca: cert.pem}
                caller: {jwt: {jwks: keys.json, issuer: idp, audience: api}, cookies: [session]}
                cors: {origins: ["https://app.example"]}
                public-url: https://api.example/shop
                admin: 127.0.0.1:""" + admin);
        Program program = rig.closing(Program.inlay(rig.folder(), rig.environment(), "run"))
                .awaitPort(admin);

        Eventually.holds(
                Duration.ofMinutes(2),
                () -> new Client("http://127.0.0.1:" + admin)
                        .get("/health/ready")
                        .expect(200));
        program.terminate();
        program.awaitExit();

        // The one warning is the real gateway's, of its empty key set.
        assertThat(program.output().lines().filter(line -> !line.contains("INFO")))
                .singleElement()
                .asString()
                .contains("has no RSA key");
        assertThat(program.output()).contains("Ready, after a warm-up of");
        assertThat(collector.calls()).isEmpty();
    }

    @Test
    void endsOnSigterm() {
        int admin = Program.freePort();
        rig.configure(ROUTES + "warm-up: 1h\nadmin: 127.0.0.1:" + admin);
        Program program =
                rig.closing(Program.inlay(rig.folder(), Map.of(), "run")).awaitPort(admin);
        new Client("http://127.0.0.1:" + admin).get("/health/ready").expect(503);

        program.terminate();

        assertThat(program.awaitExit()).isEqualTo(143);
        assertThat(program.output()).doesNotContain("WARN", "ERROR", "Ready");
    }

    @Test
    void isOverWhenItFails() {
        Configuration real =
                Configuration.read(rig.configure(ROUTES + "warm-up: 1h"), Map.of(), new PluginRegistry(List.of()));
        WarmUp warmUp = new WarmUp(real, sample -> {
            throw new IllegalStateException("no port is free");
        });

        warmUp.start();

        Eventually.holds(() -> assertThat(warmUp.isOver()).isTrue());
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "warm-up: 0s", "warm-up: ${UNSET:}"})
    void isOffUnlessItHasADuration(String line) {
        rig.serve(ROUTES + line);

        rig.admin().get("/health/ready").expect(200);
    }

    @Test
    void needsAUnit() {
        assertThatThrownBy(() -> rig.serve(ROUTES + "warm-up: 20"))
                .hasMessageContainingAll(":4:", "warm-up", "duration");
    }
}
