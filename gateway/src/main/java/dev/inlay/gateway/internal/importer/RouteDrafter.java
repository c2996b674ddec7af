package dev.inlay.gateway.internal.importer;

import static java.util.Objects.requireNonNull;

import dev.inlay.gateway.internal.discovery.DraftLines;
import dev.inlay.gateway.internal.discovery.EnvelopeKeys;
import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.RouteLines;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes the routes of the draft: one for each resource, then a catch-all route for each service. */
final class RouteDrafter {
    private static final List<String> PLUGINS = List.of("embed", "expand");
    private static final int MAX_ROOT_DEPTH = 3;

    private record Served(DraftResource resource, ResponseLayout layout, List<String> segments) {}

    private final List<OpenApiDocument> apis;
    private final List<DraftResource> resources;
    private final Map<OpenApiDocument, Map<String, Guess>> envelopes;
    private final DraftLines out;
    /** How many leading segments tell the services apart; -1 where none do, and each gets a prefix. */
    private final int depth;

    RouteDrafter(
            List<OpenApiDocument> apis,
            List<DraftResource> resources,
            Map<OpenApiDocument, Map<String, Guess>> envelopes,
            DraftLines out) {
        this.apis = apis;
        this.resources = resources;
        this.envelopes = envelopes;
        this.out = out;
        this.depth = apis.size() == 1
                ? 0
                : IntStream.rangeClosed(1, MAX_ROOT_DEPTH)
                        .filter(this::separates)
                        .findFirst()
                        .orElse(-1);
    }

    private boolean separates(int segments) {
        List<String> all =
                apis.stream().flatMap(api -> roots(api, segments).stream()).toList();
        return apis.stream().noneMatch(api -> api.paths.isEmpty())
                && all.stream().noneMatch(root -> root.contains("{"))
                && all.stream().distinct().count() == all.size();
    }

    private static Set<String> roots(OpenApiDocument api, int depth) {
        Set<String> roots = new TreeSet<>();
        for (String path : api.paths) {
            List<String> segments = Endpoint.segments(path);
            roots.add("/" + String.join("/", segments.subList(0, Math.min(depth, segments.size())))
                    + (segments.size() < depth ? "" : "/*"));
        }
        return roots;
    }

    void write() {
        for (OpenApiDocument api : apis) {
            List<Served> served = resources.stream()
                    .filter(resource -> resource.api == api)
                    .flatMap(resource -> resource.layouts.stream()
                            .map(layout -> new Served(resource, layout, segments(resource, layout.endpoint()))))
                    .filter(each -> each.segments.stream().allMatch(segment -> segment.matches("[^{}]+|\\{[\\w-]+}")))
                    .toList();
            // The first route that matches serves, so /users/me must come before /users/{id}.
            List<Endpoint> pinned = pinned(api, served);
            Map<Boolean, List<Served>> early = served.stream()
                    .collect(Collectors.partitioningBy(each -> Stream.concat(
                                    served.stream().map(Served::segments),
                                    pinned.stream().map(RouteDrafter::segments))
                            .anyMatch(other -> covers(other, each.segments))));
            Map<Integer, List<Runnable>> byVariables = new TreeMap<>();
            pinned.forEach(endpoint -> byVariables
                    .computeIfAbsent(endpoint.variables.size(), first -> new ArrayList<>())
                    .add(() -> pin(api, endpoint)));
            requireNonNull(early.get(true))
                    .forEach(each -> byVariables
                            .computeIfAbsent(each.layout.endpoint().variables.size(), first -> new ArrayList<>())
                            .add(() -> route(List.of(each))));
            byVariables.values().forEach(writers -> writers.forEach(Runnable::run));
            requireNonNull(early.get(false)).stream()
                    .collect(Collectors.groupingBy(
                            each -> List.of(
                                    each.resource.name,
                                    each.layout.endpoint().server,
                                    each.layout.isHalPage(),
                                    DraftLines.values(overrides(each))),
                            LinkedHashMap::new,
                            Collectors.toList()))
                    .values()
                    .forEach(this::route);
            RouteLines.catchAll(
                    out, depth > 0 ? roots(api, depth) : List.of(prefix(api) + "/*"), api.name, prefix(api));
        }
    }

    /** The operations that need a route for their method, since another route would send them to the wrong server. */
    private static List<Endpoint> pinned(OpenApiDocument api, List<Served> served) {
        List<Endpoint> elsewhere =
                api.operations.stream().filter(each -> !each.server.isEmpty()).toList();
        return api.operations.stream()
                .filter(endpoint -> !endpoint.server.isEmpty()
                        || elsewhere.stream()
                                .anyMatch(other -> other.path.equals(endpoint.path)
                                        || covers(segments(other), segments(endpoint))))
                .filter(endpoint -> served.stream()
                        .map(each -> each.layout.endpoint())
                        .noneMatch(read -> read.path.equals(endpoint.path) && read.server.equals(endpoint.server)))
                .toList();
    }

    private void pin(OpenApiDocument api, Endpoint endpoint) {
        RouteLines.path(
                out,
                List.of(prefix(api) + "/" + String.join("/", segments(endpoint))),
                "the document says which server has it");
        out.line(2, "methods: " + endpoint.method, "");
        out.line(2, "service: " + YamlQuoting.value(api.serviceOf(endpoint)), "");
        RouteLines.stripPrefix(out, prefix(api));
    }

    /** The segments of a route that only proxies. Its variables are whole segments, and their names do not matter. */
    private static List<String> segments(Endpoint endpoint) {
        return IntStream.range(0, endpoint.segments.size())
                .mapToObj(i -> endpoint.segments.get(i).contains("{") ? "{p" + i + "}" : endpoint.segments.get(i))
                .toList();
    }

    /** A route's segments. Below a resource's own path, the variables have the names that its lookups use. */
    private static List<String> segments(DraftResource resource, Endpoint endpoint) {
        boolean home =
                endpoint.normalizedPath().equals(resource.origin.endpoint().parentPath());
        List<String> segments = new ArrayList<>();
        int seen = 0;
        for (String segment : endpoint.segments) {
            if (segment.startsWith("{")) {
                segments.add("{"
                        + Endpoint.routeVariable(
                                (home && seen < resource.scope().size() ? resource.scope() : endpoint.variables)
                                        .get(seen++))
                        + "}");
            } else {
                segments.add(segment);
            }
        }
        return segments;
    }

    /** Whether one path matches all that another does, and more. */
    private static boolean covers(List<String> wide, List<String> narrow) {
        return wide.size() == narrow.size()
                && IntStream.range(0, wide.size())
                        .allMatch(
                                i -> wide.get(i).startsWith("{") || wide.get(i).equals(narrow.get(i)))
                && IntStream.range(0, wide.size())
                        .anyMatch(i ->
                                wide.get(i).startsWith("{") && !narrow.get(i).startsWith("{"));
    }

    private Map<String, Guess> overrides(Served served) {
        Map<String, Guess> inherited = new HashMap<>(requireNonNull(envelopes.get(served.resource.api)));
        inherited.putAll(served.resource.envelope());
        Map<String, Guess> own = EnvelopeKeys.withoutInherited(served.layout.envelope(), inherited);
        Guess items = inherited.get("items");
        if (!served.layout.isList()
                && !served.layout.isArrayOfOne()
                && items != null
                && served.layout.endpoint().responseSchema.paths(2).entrySet().stream()
                        .anyMatch(field -> field.getValue().isArray()
                                && YamlQuoting.value(field.getKey()).equals(items.yaml()))) {
            own.put("items", new Guess(".", "the entity has an array of that name, which is not a list's rows"));
        }
        return own;
    }

    private void route(List<Served> group) {
        DraftResource resource = group.get(0).resource;
        RouteLines.path(
                out,
                group.stream()
                        .map(each -> prefix(resource.api) + "/" + String.join("/", each.segments))
                        .distinct()
                        .toList(),
                "");
        out.line(2, "returns: " + YamlQuoting.value(resource.name), "");
        ResponseLayout layout = group.get(0).layout;
        if (!resource.isServedWith(layout.endpoint())) {
            out.line(
                    2,
                    "service: " + YamlQuoting.value(resource.api.serviceOf(layout.endpoint())),
                    "the path has a server of its own");
        }
        if (layout.isHalPage()) {
            out.line(2, "list: true", "an empty HAL page has no _embedded");
        }
        RouteLines.stripPrefix(out, prefix(resource.api));
        overrides(group.get(0)).forEach((key, guess) -> out.guess(2, key, guess));
        RouteLines.plugins(out, PLUGINS, resource.api::usesParameter);
    }

    private String prefix(OpenApiDocument api) {
        return depth < 0 ? "/" + api.name : "";
    }
}
