package dev.inlay.internal.engine;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.SecretMask;
import dev.inlay.internal.http.TypedUrl;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.internal.observe.RouteLabel;
import dev.inlay.internal.resolve.PlanDescription;
import dev.inlay.internal.routing.RouteTable;
import dev.inlay.internal.routing.RoutedRequest;
import dev.inlay.json.Json;
import dev.inlay.model.Service;
import dev.inlay.spi.Operation;
import dev.inlay.spi.Problem;
import io.vertx.core.MultiMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The calls that a request would make, worked out by the code that would make them. The file's secrets are hidden.
 *
 * @param forward the call to the route's service
 * @param plugin empty for a request that is only proxied
 * @param levels the lookups of each level, a line each
 */
public record Explanation(String route, String forward, String plugin, List<List<String>> levels, List<String> notes) {
    /**
     * Explains a request, and makes no call.
     *
     * @throws Problem if the gateway would refuse the request
     */
    public static Explanation of(
            Configuration configuration, String method, String url, MultiMap headers, @Nullable Json body) {
        TypedUrl typed = TypedUrl.of(url);
        RoutedRequest request = RoutedRequest.of(
                new RouteTable(configuration.routes()),
                method,
                requireNonNullElse(headers.get("Host"), typed.host()),
                typed.target(),
                headers);
        if (request == null) {
            throw new Problem(404, "No route matches this request");
        }
        request.body(body);
        Operation operation;
        try {
            operation = request.plan(configuration.catalog());
        } catch (Problem refused) {
            throw request.describe(refused);
        }
        Service service = request.route().service();
        String forward = method + " " + service + " "
                + new RequestListener.CallInfo(
                                RequestListener.Kind.FORWARD, service, "", method, request.target(), 0, 0)
                        .shown();
        SecretMask secrets = configuration.secrets();
        String route = RouteLabel.of(request.route());
        return operation == null
                ? new Explanation(route, secrets.hide(forward), "", List.of(), List.of())
                : new Explanation(
                        route,
                        secrets.hide(forward),
                        request.plugin(),
                        PlanDescription.levels(configuration.catalog(), request.access(), operation.plan()).stream()
                                .map(lines -> lines.stream().map(secrets::hide).toList())
                                .toList(),
                        operation.notes().stream().map(secrets::hide).toList());
    }

    /** For a terminal. */
    public String text() {
        StringBuilder text = new StringBuilder("route    ").append(route).append('\n');
        text.append("plugin   ")
                .append(plugin.isEmpty() ? "none: the answer is streamed as it is" : plugin)
                .append('\n');
        text.append("forward  ").append(forward).append('\n');
        for (int level = 0; level < levels.size(); level++) {
            text.append("level ")
                    .append(level + 1)
                    .append("  ")
                    .append(String.join("\n         ", levels.get(level)))
                    .append('\n');
        }
        notes.forEach(note -> text.append("note     ").append(note).append('\n'));
        return text.toString();
    }
}
