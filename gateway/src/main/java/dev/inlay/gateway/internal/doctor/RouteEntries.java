package dev.inlay.gateway.internal.doctor;

import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.KeyLines;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds, for a route, a request that its service serves with real rows, to which trials add their embeds. */
record RouteEntries(
        ProbeClient client, RowSampler sampler, TrialEngine engine, Report report, Map<String, String> variables) {
    /** Prefers the route's own path. If that has no rows, as an index page has none, it tries the URL of an entity. */
    Optional<ServingCheck.Entry> find(Configuration.MountedRoute mounted, KeyLines lines) {
        Route route = mounted.route();
        if (mounted.plugins().isEmpty()
                || !(route.methods().isEmpty() || route.methods().contains("GET"))) {
            return Optional.empty();
        }
        RouteTargets targets = new RouteTargets(route, variables);
        Optional<ServingCheck.Entry> own =
                targets.first().flatMap(target -> entry(mounted, lines, target.prefix(), target.atService()));
        List<JsonPath> id =
                route.returns() == null ? List.of() : route.returns().id();
        Optional<ServingCheck.Entry> entry = own.filter(
                        found -> found.rows().stream().anyMatch(row -> ResponseHints.has(row, id)))
                .or(() -> entityTarget(route).flatMap(target -> entry(mounted, lines, targets.prefix(), target)))
                .or(() -> own);
        if (entry.isEmpty() && !report.hasFindingAt(lines) && !client.failures().hasGivenUpOn(route.service())) {
            boolean lacksValue = targets.prefix() == null;
            report.unchecked(
                    lines,
                    "the embeds of the route " + route.name()
                            + (lacksValue
                                    ? ": its 'strip-prefix' has variables"
                                    : ": no request is known that it serves"),
                    lacksValue ? "give them with --var NAME=VALUE" : "");
        }
        return entry;
    }

    private Optional<ServingCheck.Entry> entry(
            Configuration.MountedRoute mounted, KeyLines lines, @Nullable String prefix, String atService) {
        Route route = mounted.route();
        if (prefix == null || !engine.accepts(route, prefix + atService)) {
            return Optional.empty();
        }
        ProbeResult probed = client.asCaller(route.service(), atService, route.envelope());
        // The gateway passes a redirect on to its caller, so a trial starts where the probe's redirects ended.
        return Optional.of(new ServingCheck.Entry(mounted, lines, prefix + probed.answeredAt, probed))
                .filter(entry -> probed.isSuccessful() && (probed.first.isObject() || probed.first.isArray()))
                .filter(entry -> engine.accepts(route, entry.target()));
    }

    private Optional<String> entityTarget(Route route) {
        Resource returns = route.returns();
        Lookup get = returns == null ? null : returns.get();
        if (returns == null || get == null || !get.method().equals("GET") || returns.service() != route.service()) {
            return Optional.empty();
        }
        return ResponseHints.keys(sampler.of(returns), get.fields()).stream()
                .map(get::keyAsWritten)
                .findFirst()
                .map(key -> client.targetOf(
                        returns, get, UrlKeyHints.lastSegment(key).orElse(key)));
    }
}
