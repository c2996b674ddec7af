package dev.inlay.gateway.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The chart, as a real API server takes it in a namespace that enforces the restricted Pod Security Standard. */
@NeedsPrograms
class HelmInstallTest {
    private static final String CHART = Deploy.path("helm/inlay");

    /** No controller makes the namespace's default service account, and a Pod needs it. */
    private static final String NAMESPACE = """
            apiVersion: v1
            kind: Namespace
            metadata:
              name: %s
              labels: {pod-security.kubernetes.io/enforce: restricted}
            ---
            {apiVersion: v1, kind: ServiceAccount, metadata: {name: default}}
            """.formatted(ControlPlane.NAMESPACE);

    /** Values as a user of the released chart wrote them. They must go on working, so add no later value here. */
    private static final String RELEASED_VALUES = """
            image: {repository: shop/inlay, pullSecrets: [{name: registry}]}
            routes: |
              services: {crm: {url: "${CRM_URL}"}}
              routes: [{path: /*, service: crm}]
            adminToken: {secret: inlay}
            redis: {secret: inlay}
            journal: {secret: inlay}
            replicas: 3
            disruptionBudget: {maxUnavailable: 34%}
            drain: {delaySeconds: 10, seconds: 40}
            service: {type: LoadBalancer, port: 443, annotations: {team: shop}}
            env: [{name: CRM_URL, value: "http://crm"}]
            envFrom: [{secretRef: {name: credentials}}]
            volumes: [{name: tls, secret: {secretName: tls}}]
            volumeMounts: [{name: tls, mountPath: /etc/tls}]
            podLabels: {team: shop}
            podAnnotations: {team: shop}
            nodeSelector: {pool: edge}
            tolerations: [{key: edge, operator: Exists}]
            """;

    private static final String NEWER_VALUES = """
            purgeToken: {secret: hooks}
            warmUp: {seconds: 0}
            autoscaling: {enabled: true}
            serviceAccountName: gateway
            volumes: [{name: tokens, projected: {sources: [{serviceAccountToken: {path: desk, audience: desk}}]}}]
            volumeMounts: [{name: tokens, mountPath: /var/run/secrets/tokens, readOnly: true}]
            """;

    @RegisterExtension
    final Rig rig = new Rig();

    private ControlPlane cluster;

    /** One test, because the API server takes longer to start than all of the steps take. */
    @Test
    void itInstallsAndUpgradesFromTheReleaseAndItsPodsAreAdmitted() {
        cluster = new ControlPlane(rig);
        cluster.create(NAMESPACE).succeed();

        installsWithItsDefaults();
        refusesAPrivilegedPod();
        upgradesFromTheReleaseAndRollsBack();
        takesTheNewerValues();
    }

    private void installsWithItsDefaults() {
        helm("install", "new", CHART);

        assertThat(admittedPods("new")).hasSize(1);
        assertThat(cluster.kubectl("get", "configmaps,services,poddisruptionbudgets", "--output=name")
                        .succeed()
                        .lines())
                .containsExactlyInAnyOrder(
                        "configmap/new-inlay",
                        "service/new-inlay",
                        "service/new-inlay-admin",
                        "poddisruptionbudget.policy/new-inlay");
    }

    private void refusesAPrivilegedPod() {
        ObjectNode pod = podOf(cluster.get("deployment/new-inlay"));
        pod.withObject("/spec/containers/0/securityContext")
                .put("privileged", true)
                .remove("allowPrivilegeEscalation");

        Program refusal = cluster.create(pod.toString());

        assertThat(refusal.awaitExit()).isNotZero();
        assertThat(refusal.output()).contains("violates PodSecurity \"restricted:latest\": privileged");
    }

    private void upgradesFromTheReleaseAndRollsBack() {
        String values = "--values=" + rig.write("values.yaml", RELEASED_VALUES);
        helm("install", "shop", releasedChart(), values);
        JsonNode released = cluster.get("deployment/shop-inlay").get("spec");
        JsonNode address = cluster.get("service/shop-inlay").get("spec");

        helm("upgrade", "shop", CHART, values);
        JsonNode upgraded = cluster.get("deployment/shop-inlay").get("spec");
        String routes = routes();

        assertThat(admittedPods("shop")).hasSize(1);
        assertThat(upgraded.get("replicas").asInt()).isEqualTo(3);
        assertThat((Object) cluster.get("service/shop-inlay").get("spec")).isEqualTo(address);
        assertThat(routes).contains("${CRM_URL}", "\nwarm-up: 20s\n");
        assertThat((Object) upgraded.get("template"))
                .as("the pods are replaced, since the released ones refuse that key")
                .isNotEqualTo(released.get("template"));

        helm("rollback", "shop", "1");

        assertThat((Object) cluster.get("deployment/shop-inlay").get("spec")).isEqualTo(released);

        // With this flag, Helm takes the defaults from the installed chart, so the values that came later are missing.
        helm("upgrade", "shop", CHART, "--reuse-values");

        assertThat((Object) cluster.get("deployment/shop-inlay").get("spec")).isEqualTo(upgraded);
        assertThat(routes()).isEqualTo(routes);
    }

    private void takesTheNewerValues() {
        cluster.kubectl("create", "serviceaccount", "gateway").succeed();

        helm("upgrade", "shop", CHART, "--reuse-values", "--values=" + rig.write("newer.yaml", NEWER_VALUES));

        JsonNode pod = cluster.get("deployment/shop-inlay").at("/spec/template/spec");
        assertThat(admittedPods("shop")).hasSize(1);
        assertThat(pod.get("serviceAccountName").asText()).isEqualTo("gateway");
        assertThat(pod.findValues("secretKeyRef")).contains(Response.tree("{'name': 'hooks', 'key': 'purge-token'}"));
        assertThat(routes()).contains("${INLAY_PURGE_TOKEN}").doesNotContain("warm-up");
        assertThat(cluster.get("horizontalpodautoscaler/shop-inlay")
                        .at("/spec/maxReplicas")
                        .asInt())
                .isEqualTo(10);
    }

    private void helm(String... arguments) {
        assertThat(cluster.helm(arguments).succeed()).doesNotContainIgnoringCase("warning");
    }

    private String routes() {
        return cluster.get("configmap/shop-inlay").at("/data/routes.yaml").asText();
    }

    /** Pod Security acts on Pods alone, so this creates the Pod that each workload's controller would. */
    private List<String> admittedPods(String release) {
        return cluster.get("deployments,statefulsets,daemonsets,jobs")
                .get("items")
                .valueStream()
                .filter(workload -> workload.at("/metadata/annotations/meta.helm.sh~1release-name")
                        .asText()
                        .equals(release))
                .map(workload -> cluster.create(podOf(workload).toString()).succeed())
                .toList();
    }

    private static ObjectNode podOf(JsonNode workload) {
        ObjectNode pod = workload.at("/spec/template").deepCopy();
        pod.put("apiVersion", "v1").put("kind", "Pod");
        pod.withObject("/metadata")
                .put("generateName", workload.at("/metadata/name").asText() + "-");
        return pod;
    }

    /** Packs the chart of the commit that scripts/test-compatibility names as the last release. */
    private String releasedChart() {
        String commit = Pattern.compile("(?m)^commit=(\\w+)$")
                .matcher(Deploy.text("../scripts/test-compatibility"))
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
        String archive = rig.folder().resolve("released.tgz").toString();
        Program git = Program.start(
                rig.folder(),
                "git",
                "-C",
                Deploy.path(".."),
                "archive",
                "--prefix=inlay/",
                "--output=" + archive,
                commit + ":deploy/helm/inlay");
        assertThat(git.awaitExit())
                .as(
                        "this needs the released commit %s; in a shallow clone, run git fetch --unshallow. %s",
                        commit, git.output())
                .isZero();
        return archive;
    }
}
