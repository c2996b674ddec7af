package dev.inlay.gateway.internal.doctor;

import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.internal.config.ComposeMode;
import dev.inlay.internal.config.KeyLines;
import dev.inlay.internal.http.Headers;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Catalog;
import dev.inlay.model.Envelope;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import dev.inlay.model.Service;
import io.vertx.core.http.HttpHeaders;
import java.util.List;
import java.util.Optional;

/** Calls a route's own path, checks the response against the route's settings, and gives its rows to the sampler. */
record RouteCheck(
        Catalog catalog, KeyLines file, ProbeClient client, Report report, RowSampler sampler, Doctor.Options options) {
    /** With {@code composed}, the route has a plugin, which must be able to read its responses. */
    void run(Route route, KeyLines lines, boolean composed) {
        ConfigLocation location = ConfigLocation.of(file, route, lines);
        if (!route.methods().isEmpty() && !route.methods().contains("GET")) {
            report.unchecked(lines, location.name() + " takes no GET", "");
            return;
        }
        Optional<String> target =
                new RouteTargets(route, options.variables()).first().map(RouteTargets.Target::atService);
        if (target.isEmpty()) {
            report.unchecked(lines, location.name() + " has variables", "give them with --var NAME=VALUE");
            return;
        }
        ProbeResult result = client.asCaller(route.service(), target.get(), route.envelope());
        new EdgeCheck(catalog, file, report).headers(route, lines, options.headers(), result);
        report.check(() -> {
            if (result.isSuccessful()) {
                if (composed) {
                    checkComposable(route.service(), result);
                }
                return checkRows(route, location, result);
            }
            if (result.status >= 500) {
                report.warning(
                        lines,
                        location.name() + ": " + result.outcome(),
                        "mend the service, unless that path is not meant to be read");
                return false;
            }
            boolean refused = result.status == 401 || result.status == 403;
            report.unchecked(
                    lines,
                    location.name() + (result.skipped ? " was not called" : ": " + result.outcome()),
                    refused ? client.failures().credentialsAdvice() : "");
            return false;
        });
    }

    private void checkComposable(Service service, ProbeResult result) {
        boolean isJson = Headers.isJson(result.headers);
        if (ComposeMode.of(service) != ComposeMode.ALWAYS
                && (result.first.isObject() || result.first.isArray())
                && (!isJson || Headers.hasToken(result.headers, HttpHeaders.CACHE_CONTROL, "no-transform"))) {
            report.fault(
                    file.at("services", service.name(), "compose"),
                    "the service '" + service + "' sends JSON "
                            + (isJson ? "with no-transform" : "under another Content-Type")
                            + ", so the gateway would embed nothing in it",
                    "set 'compose: always'");
        }
    }

    private boolean checkRows(Route route, ConfigLocation location, ProbeResult result) {
        Resource returns = route.returns();
        Envelope envelope = route.envelope();
        EnvelopeCheck envelopes = new EnvelopeCheck(report, file);
        Json body = result.first;
        Json holder = envelope.items().get(body);
        List<JsonPath> id = returns == null ? List.of() : returns.id();
        if (returns == null) {
            sampler.add(null, List.of(body));
            return true;
        }
        if (result.rows.isEmpty()
                && !ResponseHints.has(body, id)
                && new ErrorCheck(report).findsError(location, result)) {
            return false;
        }
        if (route.list()
                || body.isArray()
                || (holder == null ? envelope.items().meetsArray(body) : holder.isArray() || holder.isNull())) {
            sampler.add(returns, result.rowsAnywhere(id));
            return envelopes.findsRows(location, envelope, result, id)
                    && envelopes.readsToEnd(location, envelope, result);
        }
        Json entity = envelope.entity(body);
        if (entity != null && !id.isEmpty() && ResponseHints.has(entity, id)) {
            sampler.add(returns, List.of(entity));
            report.remedies().keep(location, "item");
            return true;
        }
        // The root of a wildcard route may be an index page, so only data that looks like the resource causes a fault.
        Optional<String> list = ResponseHints.list(body, id)
                .filter(path -> JsonPath.of(path).all(body).stream().anyMatch(row -> ResponseHints.has(row, id))
                        || !path.matches("(?i).*(link|error)s?"));
        if (list.isPresent() && !id.isEmpty()) {
            sampler.add(returns, JsonPath.of(list.get()).all(body));
            report.remedies().change(location, "items", EnvelopeCheck.onlyList(body, id));
            report.fault(
                    location.of("items"),
                    location.name() + ": " + result.call + " has no list at '" + envelope.items()
                            + "', so the gateway would take its envelope for one entity",
                    "set 'items: " + list.get() + "'");
        } else if (!id.isEmpty()
                && ResponseHints.object(body, row -> ResponseHints.has(row, id)).isPresent()) {
            return envelopes.findsEntity(location, envelope, result, row -> ResponseHints.has(row, id));
        } else {
            report.unchecked(
                    location.lines(),
                    location.name() + ": " + result.call + " gave nothing that is known to be '" + returns + "'",
                    "");
        }
        return false;
    }
}
