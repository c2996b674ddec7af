package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.DraftLines;
import dev.inlay.gateway.internal.discovery.RouteLines;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import dev.inlay.json.JsonPath;
import java.util.Comparator;
import java.util.List;

/** Writes the routes of the draft, on the services' own paths unless two services share one. */
record LearnedRoutes(Inventory inventory) {
    private static final List<String> PLUGINS = List.of("embed", "expand", "include", "select");

    void write(DraftLines out) {
        // The first route that matches serves, so /orders/archived must come before /orders/{id}.
        inventory.resources().stream()
                .sorted(Comparator.comparing((LearnedResource resource) ->
                                -resource.address.base().split("/", -1).length)
                        .thenComparing(resource -> Address.isListVerb(resource.address.lastSegment())))
                .forEach(resource -> resource(out, resource));
        List<LearnedService> services = inventory.services();
        for (LearnedService service : services) {
            List<String> below = inventory.resourcesOf(service).stream()
                    .map(resource -> prefix(service) + resource.address.rowBase() + "/*")
                    .distinct()
                    .toList();
            RouteLines.catchAll(out, below.isEmpty() ? List.of("/*") : below, service.name, prefix(service));
        }
    }

    private void resource(DraftLines out, LearnedResource resource) {
        String list = resource.address.path().replaceFirst("(?<=.)/$", "");
        LearnedLookup get = resource.get;
        // A route's variable is a whole segment, which then takes in an ending such as ".json".
        String row =
                get == null ? resource.address.rowBase() + "/{id}" : get.url().replaceFirst("(?<=/\\{id}).*", "");
        boolean hasRowRoute = row.endsWith("/{id}")
                && (get != null
                        || resource.finds.values().stream()
                                .anyMatch(find -> find.url().contains("/{key}")
                                        && find.url().startsWith(resource.address.rowBase() + "/{key}")));
        // A row with an array where its list has the rows would be taken for a list.
        boolean looksLikeList = !resource.items.equals(".")
                && resource.rows.stream()
                        .anyMatch(each -> !JsonPath.of(resource.items).all(each).isEmpty()
                                || JsonPath.of(resource.items).get(each) != null);
        if (get == null || !hasRowRoute || !(resource.isHal() || looksLikeList)) {
            route(out, resource.service, hasRowRoute ? List.of(list, row) : List.of(list), resource);
        } else {
            route(out, resource.service, List.of(list), resource);
            out.line(2, "list: true", "an empty page may lack its array");
            route(out, resource.service, List.of(row), resource);
            out.line(2, "items: .", "a row may have an array where a page has its rows");
        }
        resource.links.values().stream()
                .filter(link -> link.routeSuffix().matches("/[\\w-]+"))
                .forEach(link -> {
                    route(
                            out,
                            resource.service,
                            List.of(resource.address.base() + "/{id}" + link.routeSuffix()),
                            link.to());
                    link.envelope().forEach((key, yaml) -> out.line(2, key + ": " + yaml, "as its link has it"));
                    out.line(2, link.many() ? "list: true" : "items: .", link.evidence());
                });
    }

    private void route(DraftLines out, LearnedService service, List<String> paths, LearnedResource returns) {
        RouteLines.path(out, paths.stream().map(path -> prefix(service) + path).toList(), "");
        out.line(2, "returns: " + YamlQuoting.value(returns.name), "");
        if (returns.service != service) {
            out.line(2, "service: " + YamlQuoting.value(service.name), "");
        }
        RouteLines.stripPrefix(out, prefix(service));
        RouteLines.plugins(out, PLUGINS, plugin -> !parameter(service, plugin).equals(plugin));
    }

    /** The query parameter of a plugin, which leaves the service's own of that name alone. */
    static String parameter(LearnedService service, String plugin) {
        boolean taken = service.ownParameters.stream().anyMatch(name -> name.matches(plugin + "(\\[\\d*])?"));
        return taken ? RouteLines.otherParameter(plugin) : plugin;
    }

    /** What the gateway puts before a service's paths: its name, if an earlier service has one of its lists' paths. */
    String prefix(LearnedService service) {
        List<LearnedService> services = inventory.services();
        boolean overlaps = services.subList(0, services.indexOf(service)).stream()
                .flatMap(earlier -> inventory.resourcesOf(earlier).stream())
                .anyMatch(other -> inventory.resourcesOf(service).stream()
                        .anyMatch(own -> own.address.base().equals(other.address.base())));
        return overlaps ? "/" + service.name : "";
    }
}
