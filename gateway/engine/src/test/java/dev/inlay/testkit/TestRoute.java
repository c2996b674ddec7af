package dev.inlay.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.PluginRegistry;
import dev.inlay.json.Json;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.spi.Operation;
import dev.inlay.spi.Problem;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The first plugin of the first route in a {@code routes.yaml}, mounted by the real loader. */
public final class TestRoute {
    private final Configuration configuration;
    private final Configuration.MountedRoute route;
    private final Configuration.MountedPlugin mounted;

    public TestRoute(String yaml) {
        try {
            Path file = Files.createTempFile("routes", ".yaml");
            try {
                configuration =
                        Configuration.read(Files.writeString(file, yaml), Map.of(), new PluginRegistry(List.of()));
            } finally {
                Files.delete(file);
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        route = configuration.routes().get(0);
        mounted = route.plugins().get(0);
    }

    public Resource resource(String name) {
        return configuration.catalog().resource(name);
    }

    /** A relationship of the resource that the route returns. */
    public Relation relation(String name) {
        return route.access().named().get(name);
    }

    /** What the plugin plans; null if the request asks nothing of it. */
    public Operation plan(FakeRequest request) {
        return mounted.planner().plan(request);
    }

    /** Asserts that the plugin rejects a request while planning, and so before any call, and returns the error. */
    public Problem rejection(FakeRequest request) {
        return assertThatExceptionOfType(Problem.class)
                .isThrownBy(() -> plan(request))
                .actual();
    }

    /** The body that a caller gets for an error, after the plugin has put it in its own form. */
    public Json errorBody(Problem problem) {
        return Json.parse(
                new String((problem.isShaped() ? problem : mounted.plugin().describe(problem)).body(), UTF_8));
    }

    /**
     * Plans and runs a GET.
     *
     * @param body what the service returns
     * @param resolver adds to each row what the engine would have found for it
     */
    public FakeExchange get(String target, String body, Consumer<FakeRow> resolver) {
        FakeExchange exchange =
                new FakeExchange(FakeRow.parse(body), route.route().envelope().items(), resolver);
        exchange.run(plan(FakeRequest.get(target)));
        return exchange;
    }
}
