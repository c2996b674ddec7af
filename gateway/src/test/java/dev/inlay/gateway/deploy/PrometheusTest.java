package dev.inlay.gateway.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.internal.demo.Demo;
import dev.inlay.gateway.internal.server.Gateway;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Rig;
import dev.inlay.model.Percent;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The dashboard and the rules, against a real Prometheus that scrapes the demo. */
class PrometheusTest {
    private static final JsonNode RULES = Deploy.tree("prometheus/rules.yml");
    private static final JsonNode DASHBOARD = Deploy.tree("grafana/dashboards/inlay.json");

    /** In these queries, only the name of a metric or of a recording rule has an underscore and is not a function. */
    private static final Pattern METRIC = Pattern.compile("[a-z]\\w*_[\\w:]++(?!\\()");

    @RegisterExtension
    final Rig rig = new Rig();

    @Test
    @NeedsPrograms
    void promtoolAcceptsTheConfigurationAndTheRulesPassTheirUnitTests() {
        assertThat(Program.start(rig.folder(), "promtool", "check", "config", Deploy.path("prometheus/prometheus.yml"))
                        .succeed())
                .contains(RULES.findValues("expr").size() + " rules found");
        assertThat(Program.start(rig.folder(), "promtool", "test", "rules", Deploy.path("prometheus/rules.test.yml"))
                        .succeed())
                .contains("SUCCESS");
    }

    @Test
    void everyAlertIsSeenToFireAndTheManualSaysWhatToDo() {
        List<String> fired = Deploy.tree("prometheus/rules.test.yml").findParents("exp_alerts").stream()
                .map(test -> test.get("alertname").asText())
                .toList();
        String manual = Deploy.text("../docs/operations.md");

        assertThat(RULES.findValuesAsText("alert"))
                .isNotEmpty()
                .isSubsetOf(fired)
                .allMatch(alert -> manual.contains("`" + alert + "`"));
    }

    @Test
    @NeedsPrograms
    void everyQueryOfTheDashboardAndTheRulesReturnsData() {
        Gateway demo = startDemo();
        Client prometheus = startPrometheus(demo);
        Client caller = new Client(demo.url());
        List<String> waiting = queries();
        assertThat(waiting).hasSizeGreaterThan(40);

        Eventually.holds(Duration.ofSeconds(90), () -> {
            use(caller);
            waiting.removeIf(query -> values(prometheus, query).stream().anyMatch(Double::isFinite));
            assertThat(waiting).isEmpty();
        });

        for (String title : List.of("Saved by batching", "By the cache", "Calls a request", "Compound writes")) {
            String query = DASHBOARD
                    .get("panels")
                    .valueStream()
                    .filter(panel -> panel.get("title").asText().equals(title))
                    .findFirst()
                    .orElseThrow()
                    .at("/targets/0/expr")
                    .asText();
            Eventually.holds(() -> {
                use(caller);
                assertThat(values(prometheus, filled(query))).as(title).anyMatch(value -> value > 0);
            });
        }
        assertThat(prometheus.get("/api/v1/rules").json().findValuesAsText("health"))
                .doesNotContain("err");
        assertThatTheQueriesAndTheGatewayHaveTheSameMetrics(prometheus);
    }

    /** A query returns data even if one side of its {@code or} is misspelt, so each name is checked by itself too. */
    private static void assertThatTheQueriesAndTheGatewayHaveTheSameMetrics(Client prometheus) {
        List<String> stored = prometheus
                .get("/api/v1/label/__name__/values")
                .expect(200)
                .json()
                .get("data")
                .valueStream()
                .map(JsonNode::asText)
                .toList();
        List<String> named = METRIC.matcher(String.join(" ", queries()))
                .results()
                .map(MatchResult::group)
                .distinct()
                .toList();

        assertThat(named).isNotEmpty().isSubsetOf(stored);
        assertThat(families(stored)).as("the gateway's metrics").isSubsetOf(families(named));
    }

    /** The gateway's own metrics, with each histogram's series as one. */
    private static Set<String> families(List<String> names) {
        return names.stream()
                .filter(name -> name.startsWith("inlay_"))
                .map(name -> name.replaceFirst("_(bucket|sum|count|max)$", ""))
                .collect(Collectors.toSet());
    }

    private static List<String> queries() {
        List<String> queries = new ArrayList<>(DASHBOARD.findValuesAsText("expr"));
        DASHBOARD.at("/templating/list").findValuesAsText("query").stream()
                .filter(query -> query.startsWith("label_values"))
                .map(query ->
                        query.replaceFirst("label_values\\((.*), (\\w+)\\)", "count by ($2) ($1) unless count($1)"))
                .forEach(queries::add);
        // A healthy gateway is under every threshold, so what must have data is the query before it.
        RULES.findValuesAsText("expr").forEach(rule -> queries.add(rule.strip().replaceFirst(" (>|==) [\\d.]+$", "")));
        return queries.stream().map(PrometheusTest::filled).collect(Collectors.toCollection(ArrayList::new));
    }

    /** With the values that Grafana gives the variables at first. */
    private static String filled(String query) {
        return query.replace("$__rate_interval", "1m").replace("$job", "inlay").replaceAll("\\$(route|service)", ".*");
    }

    private static List<Double> values(Client prometheus, String query) {
        return prometheus
                .get("/api/v1/query?query=" + Percent.encode(query))
                .expect(200)
                .json()
                .at("/data/result")
                .valueStream()
                .map(series -> series.at("/value/1").asDouble(Double.NaN))
                .toList();
    }

    private static void use(Client caller) {
        caller.get("/portfolios/?embed=owned_by_user_id.manager_id,readable_by,benchmark")
                .expect(200);
        caller.get("/films?expand=director,roles.actor").expect(200);
        caller.send("POST", "/accounts", """
                {'data': {'attributes': {'name': 'Mill Cafe'}},
                 'included': {'Note': [{'method': 'post', 'uri': '/accounts/this/notes', 'attributes': {'text': 'Hi'}}]}}
                """).expect(201);
    }

    private Gateway startDemo() {
        int redis = Program.freePort();
        rig.closing(Program.start(
                        rig.folder(), "redis-server", "--bind", "127.0.0.1", "--port", "" + redis, "--save", ""))
                .awaitPort(redis);
        return rig.closing(Demo.start(Map.of(
                        "INLAY_LISTEN", "127.0.0.1:0",
                        "INLAY_ADMIN", "127.0.0.1:0",
                        "INLAY_ADMIN_TOKEN", "operator",
                        "INLAY_REDIS", "redis://127.0.0.1:" + redis)))
                .gateway();
    }

    private Client startPrometheus(Gateway demo) {
        rig.write("rules.yml", Deploy.text("prometheus/rules.yml"));
        rig.write(
                "prometheus.yml",
                Deploy.text("prometheus/prometheus.yml")
                        .replace("inlay:9080", URI.create(demo.adminUrl()).getAuthority())
                        .replace("5s", "1s"));
        int port = Program.freePort();
        rig.closing(Program.start(
                        rig.folder(),
                        "prometheus",
                        "--config.file=prometheus.yml",
                        "--storage.tsdb.path=data",
                        "--web.listen-address=127.0.0.1:" + port))
                .awaitPort(port);
        Client prometheus = new Client("http://127.0.0.1:" + port);
        Eventually.holds(() -> prometheus.get("/-/ready").expect(200));
        return prometheus;
    }
}
