package dev.inlay.internal.config;

import dev.inlay.model.Access;
import dev.inlay.model.Catalog;
import dev.inlay.model.Route;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Planner;
import dev.inlay.spi.Plugin;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The result of reading and validating a routes file: the catalog, the process settings and each route's plugins.
 *
 * @param routes the catalog's routes, in order, each with its plugins
 * @param available every plugin that a route could list
 * @param files every file that was read for it
 * @param secrets hides the file's secrets in what operators are shown
 */
public record Configuration(
        Catalog catalog,
        Settings settings,
        List<MountedRoute> routes,
        List<Plugin> available,
        Set<Path> files,
        SecretMask secrets) {
    /** A route with its plugins. */
    public record MountedRoute(Route route, Access access, List<MountedPlugin> plugins) {}

    /** A plugin on one route. */
    public record MountedPlugin(Plugin plugin, Mount mount, Planner planner) {}

    /**
     * Reads a file. It blocks.
     *
     * @throws InvalidRoutesFile with every fault
     */
    public static Configuration read(Path file, Map<String, String> environment, PluginRegistry plugins) {
        return new RoutesFileReader(file, environment, plugins).read();
    }

    /** The same, for content that the file does not have yet. */
    public static Configuration read(
            Path file, byte[] content, Map<String, String> environment, PluginRegistry plugins) {
        return new RoutesFileReader(file, environment, plugins).read(content);
    }

    /** The plugins that some route lists. */
    public List<Plugin> plugins() {
        return routes.stream()
                .flatMap(route -> route.plugins.stream())
                .map(MountedPlugin::plugin)
                .distinct()
                .toList();
    }
}
