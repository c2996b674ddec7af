package dev.inlay.gateway.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Rig;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.PluginRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The chart, as the real Helm renders it. */
@NeedsPrograms
class HelmChartTest {
    private static final String CHART = Deploy.path("helm/inlay");
    private static final String EVERYTHING =
            "adminToken.secret=s,purgeToken.secret=s,redis.secret=s,journal.secret=s,autoscaling.enabled=true,"
                    + "serviceMonitor.enabled=true,podLabels.team=a,podAnnotations.a=b,nodeSelector.pool=c,"
                    + "env[0].name=A,env[0].value=b,volumes[0].name=tls,volumeMounts[0].name=tls";
    private static final Map<String, String> SECRET = Map.of(
            "admin-token",
            "operator",
            "purge-token",
            "webhook",
            "redis-url",
            "redis://127.0.0.1:1",
            "journal-url",
            "postgresql://127.0.0.1:1/inlay");
    private static final String PLAIN = "services: {a: {url: 'http://a.test'}}\nroutes: [{path: /*, service: a}]\n";

    @RegisterExtension
    final Rig rig = new Rig();

    private Program helm(String... arguments) {
        // So that it reads no cluster's credentials, and has no warning about them to print.
        return new Program(
                rig.folder(),
                Map.of("KUBECONFIG", rig.folder().resolve("none").toString()),
                Stream.concat(Stream.of(Program.find("helm")), Stream.of(arguments))
                        .toList());
    }

    private Program template(String... options) {
        return helm(Stream.concat(Stream.of("template", "shop", CHART), Stream.of(options))
                .toArray(String[]::new));
    }

    /** Each object, by "Kind name". */
    private Map<String, JsonNode> render(String... options) {
        return Deploy.documents(template(options).succeed()).stream()
                .collect(Collectors.toMap(
                        each -> each.get("kind").asText() + " "
                                + each.at("/metadata/name").asText(),
                        each -> each));
    }

    private String refusal(String... options) {
        Program helm = template(options);
        assertThat(helm.awaitExit()).isNotZero();
        return helm.output();
    }

    private static JsonNode container(Map<String, JsonNode> objects) {
        return objects.get("Deployment shop-inlay").at("/spec/template/spec/containers/0");
    }

    private static Map<String, String> environment(Map<String, JsonNode> objects) {
        return container(objects)
                .get("env")
                .valueStream()
                .collect(Collectors.toMap(
                        variable -> variable.get("name").asText(),
                        variable -> variable.has("value")
                                ? variable.get("value").asText()
                                : SECRET.get(variable.at("/valueFrom/secretKeyRef/key")
                                        .asText())));
    }

    private Path mounted(Map<String, JsonNode> objects) {
        return rig.write(
                "mounted.yaml",
                objects.get("ConfigMap shop-inlay").at("/data/routes.yaml").asText());
    }

    private Configuration served(Map<String, JsonNode> objects) {
        return Configuration.read(mounted(objects), environment(objects), new PluginRegistry(List.of()));
    }

    @Test
    void itPassesHelmsLinter() {
        assertThat(helm("lint", "--strict", CHART).succeed()).contains("0 chart(s) failed");
        assertThat(helm("lint", "--strict", CHART, "--set", EVERYTHING).succeed())
                .contains("0 chart(s) failed");
    }

    @Test
    void theDefaultFilePassesInlayCheckInThePodsEnvironment() {
        Map<String, JsonNode> objects = render();

        Program check = Program.inlay(
                rig.folder(),
                environment(objects),
                "check",
                "-c",
                mounted(objects).toString());

        assertThat(check.awaitExit()).as(check.output()).isZero();
    }

    @Test
    void theGatewayListensAndStoresWhereThePodSaysWhateverFileItIsGiven() {
        String sample = Deploy.text("../routes.yaml");
        for (String file :
                List.of(PLAIN, "\uFEFF" + PLAIN.replace("\n", "\r\n") + "# admin: ${INLAY_ADMIN} {{ .x }}", sample)) {
            Map<String, JsonNode> objects =
                    render("--set", EVERYTHING, "--set-file", "routes=" + rig.write("mine.yaml", file));

            Configuration served = served(objects);

            List<String> ports = container(objects).get("ports").findValuesAsText("containerPort");
            assertThat(served.settings().listen()).hasToString("0.0.0.0:" + ports.get(0));
            assertThat(served.settings().admin()).hasToString("0.0.0.0:" + ports.get(1));
            assertThat(served.settings().adminToken()).isEqualTo(SECRET.get("admin-token"));
            assertThat(served.settings().purgeToken()).isEqualTo(SECRET.get("purge-token"));
            assertThat(served.settings().redis()).isEqualTo(SECRET.get("redis-url"));
            assertThat(served.catalog().journal()).isEqualTo(SECRET.get("journal-url"));
        }
    }

    @Test
    void aPodWarmsUpByDefaultWhateverTheFormOfItsFile() {
        String whole = PLAIN + "listen: ${INLAY_LISTEN}\nadmin: ${INLAY_ADMIN}\n";
        String json = Deploy.documents(whole).get(0).toPrettyString();

        assertThat(List.of(
                        PLAIN,
                        PLAIN + "# warm-up: 1s",
                        PLAIN + "x-notes:\n  warm-up: 1s\n",
                        "# A note {a}\n---\n" + whole + "...\n",
                        "# A note\n\n" + whole.indent(2),
                        json,
                        "# A note {a}\n---\n" + json))
                .allSatisfy(file -> assertThat(warmUp(file)).hasSeconds(20));
        assertThat(served(render()).settings().warmUp()).hasSeconds(20);
        assertThat(refusal("--set-file", "routes=" + rig.write("odd.yaml", whole + "... # the end\n")))
                .contains("warmUp.seconds=0");
    }

    @Test
    void theWarmUpCanBeChangedOrTurnedOffAndAFilesOwnWins() {
        String json = "{'routes': [], 'listen': '${INLAY_LISTEN}', 'admin': '${INLAY_ADMIN}', 'warm-up': '7s'}";

        assertThat(warmUp(PLAIN, "--set", "warmUp.seconds=45")).hasSeconds(45);
        assertThat(mounted(render("--set", "warmUp.seconds=0"))).content().doesNotContain("warm-up");
        assertThat(warmUp(PLAIN + "warm-up: 0s")).isZero();
        assertThat(List.of(
                        PLAIN + "warm-up: 7s",
                        PLAIN + "'warm-up' : ${WARM_UP:7s}",
                        PLAIN + "x-common: &common {warm-up: 7s}\n<<: *common",
                        json.replace('\'', '"')))
                .allSatisfy(file -> assertThat(warmUp(file)).hasSeconds(7));
    }

    private Duration warmUp(String file, String... options) {
        Stream<String> routes = Stream.of("--set-file", "routes=" + rig.write("mine.yaml", file));
        return served(render(Stream.concat(routes, Stream.of(options)).toArray(String[]::new)))
                .settings()
                .warmUp();
    }

    @Test
    void whileTheGatewayWarmsUpOnlyTheReadinessProbeFails() {
        JsonNode container = container(render());
        rig.serve(PLAIN + "warm-up: 60s");

        Map.of("startupProbe", 200, "livenessProbe", 200, "readinessProbe", 503)
                .forEach((probe, status) -> rig.admin()
                        .get(container.get(probe).at("/httpGet/path").asText())
                        .expect(status));
    }

    @Test
    void whatWouldNotWorkInAPodIsRefusedWithWhatToWrite() {
        assertThat(refusal("--set-file", "routes=" + rig.write("a.yaml", PLAIN + "listen: 127.0.0.1:80")))
                .contains("write listen: \"${INLAY_LISTEN}\"");
        assertThat(refusal(
                        "--set",
                        "redis.secret=s",
                        "--set-file",
                        "routes=" + rig.write("b.yaml", PLAIN + "cache: {max-size: 1MB}")))
                .contains("write cache: {redis: \"${INLAY_REDIS}\"}");
        assertThat(refusal("--set-file", "routes=" + rig.write("c.json", "{\"routes\": []}")))
                .contains("INLAY_ADMIN");
        assertThat(refusal("--set-file", "routes=" + rig.write("d.yaml", "routes: [{plugins: [include, inclusion]}]")))
                .contains("journal.secret");
        assertThat(refusal("--set", "replica=3")).contains("replica");
    }

    @Test
    void aChangedFileRestartsNoPodAndIsMountedSoThatItUpdates() {
        Map<String, JsonNode> before = render();
        Map<String, JsonNode> after = render("--set-file", "routes=" + rig.write("mine.yaml", PLAIN));

        assertThat((Object) after.get("ConfigMap shop-inlay")).isNotEqualTo(before.get("ConfigMap shop-inlay"));
        assertThat((Object) after.get("Deployment shop-inlay")).isEqualTo(before.get("Deployment shop-inlay"));
        assertThat(container(after).findValues("subPath")).isEmpty();
        assertThat(container(after).at("/args/2").asText())
                .isEqualTo(container(after).at("/volumeMounts/0/mountPath").asText() + "/routes.yaml");
    }

    @Test
    void theProbesAskForWhatTheGatewayServesAndThePodHasTimeToDrain() {
        Map<String, JsonNode> objects = render("--set", EVERYTHING);
        rig.serve(PLAIN + "admin-token: operator");
        List<JsonNode> probes = new ArrayList<>(container(objects).findValues("httpGet"));
        probes.add(objects.get("ServiceMonitor shop-inlay").at("/spec/endpoints/0"));

        assertThat(probes).hasSize(4).allSatisfy(probe -> {
            assertThat(probe.get("port").asText()).isEqualTo("admin");
            rig.admin().get(probe.get("path").asText()).expect(200);
        });
        assertThat(objects.get("Deployment shop-inlay")
                        .at("/spec/template/spec/terminationGracePeriodSeconds")
                        .asInt())
                .isGreaterThan(container(objects)
                                .at("/lifecycle/preStop/exec/command/1")
                                .asInt()
                        + 25);
    }

    @Test
    void eachSelectorFindsWhatItIsMeantFor() {
        Map<String, JsonNode> objects = render("--set", EVERYTHING);
        JsonNode deployment = objects.get("Deployment shop-inlay");
        JsonNode monitored = objects.get("ServiceMonitor shop-inlay").at("/spec/selector/matchLabels");

        assertThat(List.of(
                        deployment.at("/spec/selector/matchLabels"),
                        objects.get("PodDisruptionBudget shop-inlay").at("/spec/selector/matchLabels"),
                        objects.get("Service shop-inlay").at("/spec/selector"),
                        objects.get("Service shop-inlay-admin").at("/spec/selector")))
                .allMatch(selector -> selects(selector, deployment.at("/spec/template")));
        assertThat(selects(monitored, objects.get("Service shop-inlay-admin"))).isTrue();
        assertThat(selects(monitored, objects.get("Service shop-inlay"))).isFalse();
        assertThat(objects.get("Service shop-inlay").findValuesAsText("targetPort"))
                .containsExactly("traffic");
        assertThat(objects.get("HorizontalPodAutoscaler shop-inlay")
                        .at("/spec/scaleTargetRef/name")
                        .asText())
                .isEqualTo("shop-inlay");
        assertThat(deployment.get("spec").has("replicas")).isFalse();
    }

    private static boolean selects(JsonNode selector, JsonNode object) {
        return !selector.isEmpty() && object.at("/metadata/labels").properties().containsAll(selector.properties());
    }
}
