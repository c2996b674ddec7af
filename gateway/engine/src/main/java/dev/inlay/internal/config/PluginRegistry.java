package dev.inlay.internal.config;

import dev.inlay.spi.Plugin;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.TreeMap;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/** Finds the plugins on the class path and in {@code plugin-dir}. Each is instantiated once and survives reloads. */
public final class PluginRegistry {
    private record Folder(List<Path> jars, Map<String, Plugin> plugins) {}

    private final Map<String, Plugin> installed = new TreeMap<>();
    private final Map<Path, Folder> folders = new HashMap<>();

    /** Registers the plugins on the class path and the given ones, which replace any of the same name. */
    public PluginRegistry(List<Plugin> given) {
        ServiceLoader.load(Plugin.class).forEach(plugin -> installed.put(plugin.name(), plugin));
        given.forEach(plugin -> installed.put(plugin.name(), plugin));
    }

    synchronized Map<String, Plugin> available(ConfigValue pluginDir) {
        Path path = pluginDir.text("").isBlank() ? null : pluginDir.file();
        if (path == null) {
            return installed;
        }
        Folder folder = folders.getOrDefault(path, new Folder(List.of(), installed));
        try {
            List<Path> jars = jars(path);
            if (!jars.equals(folder.jars)) {
                folder = new Folder(jars, load(jars, folder.plugins));
                folders.put(path, folder);
            }
        } catch (IOException failure) {
            pluginDir.fault("'plugin-dir' cannot be read from " + path + ": " + SourceFile.describe(failure));
        } catch (ServiceConfigurationError | LinkageError | RuntimeException failure) {
            pluginDir.fault("a plugin in " + path + " cannot be loaded: " + failure.getMessage()
                    + (failure.getCause() == null ? "" : ": " + failure.getCause()));
        }
        return folder.plugins;
    }

    private static List<Path> jars(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            // Skip names with a leading dot: macOS leaves such metadata files beside jars.
            return files.filter(file -> file.getFileName().toString().matches("[^.].*\\.jar"))
                    .sorted()
                    .toList();
        }
    }

    /** Loads new plugins and keeps the existing instances, which may be serving requests. */
    private static Map<String, Plugin> load(List<Path> jars, Map<String, Plugin> before) throws IOException {
        List<URL> urls = new ArrayList<>();
        for (Path jar : jars) {
            urls.add(url(jar));
        }
        ClassLoader loader = new URLClassLoader(urls.toArray(URL[]::new), Plugin.class.getClassLoader());
        List<String> made = before.values().stream()
                .map(plugin -> plugin.getClass().getName())
                .toList();
        Map<String, Plugin> all = new TreeMap<>(before);
        for (ServiceLoader.Provider<Plugin> provider :
                ServiceLoader.load(Plugin.class, loader).stream().toList()) {
            if (provider.type().getClassLoader() == loader
                    && !made.contains(provider.type().getName())) {
                Plugin plugin = provider.get();
                if (all.putIfAbsent(plugin.name(), plugin) != null) {
                    throw new ServiceConfigurationError("two plugins are named '" + plugin.name() + "'");
                }
            }
        }
        return all;
    }

    /** Opens the jar first, because a class loader would silently skip a corrupt one. */
    private static URL url(Path jar) throws IOException {
        try {
            new JarFile(jar.toFile()).close();
        } catch (IOException broken) {
            throw new IOException(jar.getFileName() + " is no jar that can be read", broken);
        }
        return jar.toUri().toURL();
    }
}
