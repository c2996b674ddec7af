package dev.inlay.gateway.deploy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.SelfSigned;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * A Kubernetes API server and its etcd, on loopback, which end with the test. It validates, admits and stores objects.
 * It has no controllers and no nodes, so a Deployment makes no Pod, and no Pod runs.
 */
final class ControlPlane {
    static final String NAMESPACE = "shop";

    private final Rig rig;
    private final String url;

    ControlPlane(Rig rig) {
        this.rig = rig;
        String token = UUID.randomUUID().toString();
        String etcd = startEtcd();
        int port = Program.freePort();
        url = "https://127.0.0.1:" + port;
        rig.write("kubeconfig", """
                apiVersion: v1
                kind: Config
                clusters: [{name: test, cluster: {server: "%s", certificate-authority: serving/apiserver.crt}}]
                users: [{name: test, user: {token: "%s"}}]
                contexts: [{name: test, context: {cluster: test, user: test, namespace: %s}}]
                current-context: test
                """.formatted(url, token, NAMESPACE));
        startApiServer(port, etcd, token);
        Eventually.holds(
                Duration.ofSeconds(90), () -> kubectl("get", "--raw", "/readyz").succeed());
    }

    private String startEtcd() {
        int port = Program.freePort();
        String clients = "http://127.0.0.1:" + port;
        String peers = "http://127.0.0.1:" + Program.freePort();
        rig.closing(Program.start(
                        rig.folder(),
                        "etcd",
                        "--data-dir=etcd",
                        "--listen-client-urls=" + clients,
                        "--advertise-client-urls=" + clients,
                        "--listen-peer-urls=" + peers,
                        "--initial-advertise-peer-urls=" + peers,
                        "--initial-cluster=default=" + peers))
                .awaitPort(port);
        return clients;
    }

    private void startApiServer(int port, String etcd, String token) {
        SelfSigned.write(rig.folder(), "service-accounts");
        rig.write("tokens.csv", token + ",operator,operator,system:masters\n");
        rig.closing(Program.start(
                        rig.folder(),
                        "kube-apiserver",
                        "--etcd-servers=" + etcd,
                        "--bind-address=127.0.0.1",
                        "--secure-port=" + port,
                        // It may advertise a loopback address only if it keeps no endpoints for itself.
                        "--advertise-address=127.0.0.1",
                        "--endpoint-reconciler-type=none",
                        "--cert-dir=serving",
                        "--token-auth-file=tokens.csv",
                        "--authorization-mode=RBAC",
                        // Otherwise validation would refuse a privileged Pod before Pod Security saw it.
                        "--allow-privileged",
                        "--service-cluster-ip-range=10.0.0.0/24",
                        "--service-account-issuer=" + url,
                        "--service-account-key-file=cert.pem",
                        "--service-account-signing-key-file=key.pem"))
                .awaitPort(port);
    }

    Program kubectl(String... arguments) {
        return client("kubectl", arguments);
    }

    Program helm(String... arguments) {
        return client("helm", arguments);
    }

    /** The stored object, such as {@code deployment/shop}, or the list of a kind. */
    JsonNode get(String name) {
        return Deploy.documents(kubectl("get", name, "--output=yaml").succeed()).get(0);
    }

    /** Asks for the objects of a YAML or JSON text. A warning counts as a failure. */
    Program create(String objects) {
        return kubectl("create", "--warnings-as-errors", "--filename=" + rig.write("objects.yaml", objects));
    }

    /** The variables replace any that would lead a client to the developer's own cluster, or to their home folder. */
    private Program client(String name, String... arguments) {
        Map<String, String> environment = Map.of(
                "HOME",
                rig.folder().toString(),
                "KUBECONFIG",
                rig.folder().resolve("kubeconfig").toString(),
                "HELM_KUBEAPISERVER",
                url,
                "HELM_KUBECONTEXT",
                "test",
                "HELM_KUBETOKEN",
                "",
                "HELM_NAMESPACE",
                NAMESPACE,
                "HELM_DRIVER",
                "secret");
        List<String> command = Stream.concat(Stream.of(Program.find(name)), Stream.of(arguments))
                .toList();
        return new Program(rig.folder(), environment, command);
    }
}
