package dev.inlay.gateway.internal.doctor;

import static java.util.Objects.requireNonNull;

import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.internal.config.ComposeMode;
import dev.inlay.internal.config.KeyLines;
import dev.inlay.internal.http.Headers;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Catalog;
import dev.inlay.model.Envelope;
import dev.inlay.model.Lookup;
import dev.inlay.model.Percent;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import dev.inlay.model.Service;
import dev.inlay.model.Template;
import io.vertx.core.http.HttpHeaders;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Collects real rows of each resource for the doctor's probes, from routes, collection URLs and references. */
final class RowSampler {
    private static final int MAX_ROWS = 1000;
    private static final int KEYS_TRIED = 3;

    private final Catalog catalog;
    private final KeyLines file;
    private final ProbeClient client;
    private final Report report;
    private final Doctor.Options options;
    private final EnvelopeCheck envelopes;
    private final Map<String, Set<Json>> rows = new HashMap<>();
    /** Every string that was seen, for the resources that an {@code id-pattern} points at. */
    private final Set<Key> strings = new LinkedHashSet<>();

    RowSampler(Catalog catalog, KeyLines file, ProbeClient client, Report report, Doctor.Options options) {
        this.catalog = catalog;
        this.file = file;
        this.client = client;
        this.report = report;
        this.options = options;
        this.envelopes = new EnvelopeCheck(report, file);
    }

    List<Json> of(Resource resource) {
        return List.copyOf(rows.getOrDefault(resource.name(), Set.of()));
    }

    /** Returns keys that the user gave or that other rows refer to. They may or may not have rows. */
    List<Key> candidateKeys(Resource resource, List<JsonPath> fields) {
        Set<Key> keys = new LinkedHashSet<>();
        if (fields.equals(resource.id()) && fields.size() == 1) {
            options.keys()
                    .getOrDefault(resource.name(), List.of())
                    .forEach(key -> keys.add(
                            key.matches("0|[1-9]\\d*") ? requireNonNull(Key.of(Json.parse(key))) : Key.of(key)));
            Pattern pattern = resource.idPattern();
            strings.stream()
                    .filter(text ->
                            pattern != null && pattern.matcher(text.text()).matches())
                    .forEach(keys::add);
        }
        for (Resource holder : catalog.resources().values()) {
            for (Relation relation : catalog.relationsOf(holder)) {
                if (relation instanceof Relation.Forward forward
                        && forward.target() == resource
                        && forward.reference().key().equals(fields)) {
                    keys.addAll(ResponseHints.keys(
                            of(holder).stream()
                                    .filter(forward.reference()::appliesTo)
                                    .toList(),
                            forward.reference().from(),
                            forward.reference().extensions()));
                } else if (relation instanceof Relation.Backward backward
                        && backward.target() == resource
                        && backward.reference().from().equals(fields)) {
                    keys.addAll(ResponseHints.keys(
                            of(holder),
                            backward.reference().key(),
                            backward.reference().extensions()));
                }
            }
        }
        return List.copyOf(keys);
    }

    void add(@Nullable Resource resource, List<Json> found) {
        found.forEach(this::addStrings);
        if (resource != null) {
            Set<Json> own = rows.computeIfAbsent(resource.name(), first -> new LinkedHashSet<>());
            found.stream()
                    .filter(Json::isObject)
                    .limit(Math.max(0, MAX_ROWS - own.size()))
                    .forEach(own::add);
        }
    }

    private void addStrings(Json value) {
        if (value.isString() && strings.size() < 100 * MAX_ROWS) {
            strings.add(requireNonNull(Key.of(value)));
        }
        value.children().forEach(this::addStrings);
    }

    /** With {@code composed}, the route has a plugin, which must be able to read its responses. */
    void fromRoute(Route route, KeyLines lines, boolean composed) {
        Resource returns = route.returns();
        ConfigLocation location = returns == null
                ? new ConfigLocation(
                        "the route " + route.name(),
                        lines,
                        List.of(file.at("services", route.service().name())))
                : new ConfigLocation(
                        "the route " + route.name(),
                        lines,
                        List.of(
                                file.at("resources", returns.name()),
                                file.at("services", route.service().name())));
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
                return checkRoute(route, location, result);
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
                    refused ? client.credentials() : "");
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

    private boolean checkRoute(Route route, ConfigLocation location, ProbeResult result) {
        Resource returns = route.returns();
        Envelope envelope = route.envelope();
        Json body = result.first;
        Json holder = envelope.items().get(body);
        List<JsonPath> id = returns == null ? List.of() : returns.id();
        if (returns == null) {
            add(null, List.of(body));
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
            add(returns, rowsAnywhere(result, id));
            return envelopes.findsRows(location, envelope, result, id)
                    && envelopes.readsToEnd(location, envelope, result);
        }
        Json entity = envelope.entity(body);
        if (entity != null && !id.isEmpty() && ResponseHints.has(entity, id)) {
            add(returns, List.of(entity));
            report.remedies().keep(location, "item");
            return true;
        }
        // The root of a wildcard route may be an index page, so only data that looks like the resource causes a fault.
        Optional<String> list = ResponseHints.list(body, id)
                .filter(path -> JsonPath.of(path).all(body).stream().anyMatch(row -> ResponseHints.has(row, id))
                        || !path.matches("(?i).*(link|error)s?"));
        if (list.isPresent() && !id.isEmpty()) {
            add(returns, JsonPath.of(list.get()).all(body));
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

    /**
     * Returns a response's rows even if the envelope settings are wrong, so that the checks can go on and report it.
     */
    private static List<Json> rowsAnywhere(ProbeResult result, List<JsonPath> fields) {
        return result.rows.isEmpty()
                ? ResponseHints.list(result.first, fields)
                        .map(path -> JsonPath.of(path).all(result.first))
                        .orElse(List.of())
                : result.rows;
    }

    /** Samples the collection URL, which is a lookup's URL without its key: {@code /users} for {@code /users/{id}}. */
    void fromCollection(Resource resource) {
        for (Lookup lookup : lookups(resource)) {
            String text = lookup.url().toString();
            for (Map.Entry<String, String> variable : options.variables().entrySet()) {
                text = text.replace(
                        "{" + Template.ROUTE + variable.getKey() + "}", Percent.encode(variable.getValue()));
            }
            String target = text.replaceFirst("(?s)(\\?|\\{[?&]).*", "")
                    .replaceFirst("/\\{(id|keys?)}(/?)$|\\('?\\{(id|key)}'?\\)$", "$2");
            if (of(resource).isEmpty() && lookup.method().equals("GET") && target.matches("/[^{}]+")) {
                add(
                        resource,
                        rowsAnywhere(
                                client.asLookup(resource, Percent.encodeIllegal(target), lookup.envelope()),
                                resource.id()));
            }
        }
    }

    /** Fetches rows of a resource that has none yet, by the keys that others hold, and says whether that gave any. */
    boolean fromKeys(Resource resource) {
        for (Lookup lookup : lookups(resource)) {
            List<Key> keys = candidateKeys(resource, lookup.fields()).stream()
                    .map(lookup::keyAsWritten)
                    .distinct()
                    .limit(KEYS_TRIED)
                    .toList();
            for (Key key : of(resource).isEmpty() ? keys : List.<Key>of()) {
                ProbeResult result = client.lookup(resource, lookup, List.of(key));
                add(
                        resource,
                        lookup.one()
                                ? ResponseHints.object(
                                                result.first,
                                                row -> ResponseHints.keys(List.of(row), lookup.fields()).stream()
                                                        .anyMatch(held ->
                                                                lookup.key(held).equals(lookup.fold(key))))
                                        .map(path -> JsonPath.of(path).all(result.first))
                                        .orElse(result.rows)
                                : rowsAnywhere(result, lookup.fields()));
            }
        }
        return !of(resource).isEmpty();
    }

    static List<Lookup> lookups(Resource resource) {
        return Stream.concat(resource.finds().stream(), Stream.ofNullable(resource.get()))
                .toList();
    }
}
