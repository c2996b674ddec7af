package dev.inlay.internal.config;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.observe.RouteLabel;
import dev.inlay.model.Access;
import dev.inlay.model.Catalog;
import dev.inlay.model.Envelope;
import dev.inlay.model.Extensions;
import dev.inlay.model.Percent;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import dev.inlay.model.Service;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Plugin;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads the {@code routes} section, and mounts each route's plugins once the catalog is complete. */
final class RouteReader {
    private static final String SEGMENTS = "(/([^/{}*?#]+|\\{[\\w-]+}))*";

    private final List<ConfigSection> sections = new ArrayList<>();
    private final List<Route> routes = new ArrayList<>();

    RouteReader(ConfigValue value, Map<String, Service> services, Map<String, Resource> resources) {
        for (ConfigValue item : value.items()) {
            ConfigSection section = item.section();
            sections.add(section);
            routes.add(route(item, section, services, resources));
        }
        List<Route> read = List.copyOf(routes);
        routes.replaceAll(route -> RouteLabel.assign(route, read));
    }

    List<Route> routes() {
        return List.copyOf(routes);
    }

    private static Route route(
            ConfigValue item, ConfigSection section, Map<String, Service> services, Map<String, Resource> resources) {
        List<String> paths = section.require("path")
                .atLeastOne(each ->
                        each.matching(SEGMENTS + "(/|/\\*)?(?<=.)", "a path such as /orders/{id} or /orders/*"));
        Resource returns = section.get("returns").named("resource", resources);
        Service named = section.get("service").named("service", services);
        if (item.isMapping()
                && !section.get("service").given()
                && !section.get("returns").given()) {
            item.fault("a route needs 'service' or 'returns'");
        }
        Service service = named != null ? named : returns != null ? returns.service() : ServiceReader.unknown();
        Set<String> methods = new HashSet<>();
        section.get("methods")
                .atLeastOne(each -> each.matching(ServiceReader.TOKEN, "an HTTP method"))
                .forEach(method -> methods.add(method.toUpperCase(Locale.ROOT)));
        if (methods.contains("GET")) {
            methods.add("HEAD");
        }
        Set<String> hosts = section
                .get("host")
                .atLeastOne(each -> each.matching("[\\w.:\\[\\]-]+", "a host's name, with or without a port"))
                .stream()
                .map(host -> host.toLowerCase(Locale.ROOT))
                .collect(Collectors.toUnmodifiableSet());
        NextReader.refuseInBody(section);
        ConfigValue allow = section.get("allow");
        return new Route(
                paths.isEmpty() ? List.of("/") : paths,
                Set.copyOf(methods),
                hosts,
                service,
                prefix(section.get("strip-prefix"), paths),
                returns,
                EnvelopeReader.read(section, envelope(service, returns)),
                section.get("list").flag(false),
                // An empty 'allow' permits nothing. It must not be read as a missing 'allow', which permits more.
                section.entries().contains(allow) ? allow.each(ConfigValue::name) : null,
                section.get("on-error").choice("fail", "omit").equals("omit"),
                EdgeSettings.ofRoute(section, Extensions.NONE));
    }

    private static String prefix(ConfigValue value, List<String> paths) {
        String prefix = requireNonNullElse(value.matching(SEGMENTS + "/?", "a path such as /api"), "")
                .replaceAll("/$", "");
        if (!paths.isEmpty() && paths.stream().noneMatch(path -> mayStartWith(path, prefix))) {
            value.fault("'strip-prefix' would cut nothing: no path of this route starts with " + prefix);
        }
        return prefix;
    }

    private static boolean mayStartWith(String path, String prefix) {
        List<String> segments = List.of(Percent.decode(path).split("/"));
        List<String> wanted = List.of(Percent.decode(prefix).split("/"));
        for (int i = 1; i < wanted.size(); i++) {
            if (i >= segments.size()) {
                return false;
            }
            String segment = segments.get(i);
            if (segment.equals("*")) {
                return true;
            }
            if (!segment.equals(wanted.get(i))
                    && !segment.startsWith("{")
                    && !wanted.get(i).startsWith("{")) {
                return false;
            }
        }
        return true;
    }

    /**
     * Applies the resource's own overrides to the envelope of the route's service, which may not be the resource's
     * service.
     */
    private static Envelope envelope(Service service, @Nullable Resource returns) {
        Envelope base = service.envelope();
        if (returns == null) {
            return base;
        }
        return EnvelopeReader.override(
                base, returns.envelope(), returns.service().envelope());
    }

    List<Configuration.MountedRoute> mount(Catalog catalog, Map<String, Plugin> available) {
        List<Configuration.MountedRoute> mounted = new ArrayList<>();
        for (int i = 0; i < routes.size(); i++) {
            mounted.add(mount(catalog, routes.get(i), sections.get(i), available));
            sections.get(i).finish();
        }
        return List.copyOf(mounted);
    }

    private static Configuration.MountedRoute mount(
            Catalog catalog, Route route, ConfigSection section, Map<String, Plugin> available) {
        ConfigValue plugins = section.get("plugins");
        Access access = Access.of(catalog, route);
        Map<String, String> parameters = new HashMap<>();
        List<Configuration.MountedPlugin> mounted = new ArrayList<>();
        for (ConfigValue item : plugins.items()) {
            for (ConfigValue listed : item.isMapping() ? item.section().entries() : List.of(item)) {
                Plugin plugin = item.isMapping()
                        ? listed.named(listed.key(), "plugin", available)
                        : listed.named("plugin", available);
                if (plugin == null) {
                    continue;
                }
                ConfigSection options = item.isMapping() ? listed.section() : ConfigSection.empty();
                String parameter = options.get("param").name(plugin.name());
                String other = parameters.put(parameter, plugin.name());
                if (plugin.name().equals(other)) {
                    listed.fault("the plugin '" + other + "' is listed twice");
                } else if (other != null) {
                    listed.fault(
                            "'" + other + "' and '" + plugin.name() + "' both take the parameter '" + parameter + "'");
                }
                if (route.returns() != null || !plugin.needsReturns()) {
                    try {
                        Mount mount = new Options(catalog, route, access, parameter, options, listed);
                        mounted.add(new Configuration.MountedPlugin(plugin, mount, plugin.mount(mount)));
                        options.finish();
                    } catch (RuntimeException | LinkageError failure) {
                        listed.fault("the plugin '" + plugin.name() + "' cannot serve this route: " + failure);
                    }
                } else if (!section.get("returns").given()) {
                    listed.fault("the plugin '" + plugin.name() + "' needs the route to have 'returns'");
                }
            }
        }
        return new Configuration.MountedRoute(route, access, List.copyOf(mounted));
    }

    private record Options(
            Catalog catalog, Route route, Access access, String parameter, ConfigSection section, ConfigValue listed)
            implements Mount {
        @Override
        public boolean flag(String option) {
            return section.get(option).flag(false);
        }

        @Override
        public List<String> texts(String option) {
            return section.get(option).each(ConfigValue::text);
        }

        @Override
        public Map<String, String> mapping(String option) {
            return ServiceReader.texts(section.get(option));
        }

        @Override
        public void fault(String option, String message) {
            (section.get(option).given() ? section.get(option) : listed).fault(message);
        }
    }
}
