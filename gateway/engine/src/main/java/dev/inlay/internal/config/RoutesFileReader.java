package dev.inlay.internal.config;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.model.Catalog;
import dev.inlay.model.Extensions;
import dev.inlay.model.Limits;
import dev.inlay.model.Service;
import dev.inlay.spi.Plugin;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the top level of a routes file, and has the other readers read the rest. */
final class RoutesFileReader {
    private static final long MEGABYTE = 1 << 20;
    /** A body must fit in one byte array. */
    private static final long LARGEST_BODY = 1024 * MEGABYTE;

    private static final Pattern ADDRESS = Pattern.compile("(?:\\[([\\p{XDigit}:.]+)]|([\\w.-]+)):(\\d{1,5})");

    private final Path file;
    private final SourceFile source;
    private final PluginRegistry plugins;

    RoutesFileReader(Path file, Map<String, String> environment, PluginRegistry plugins) {
        this.file = file;
        this.source = new SourceFile(file, environment);
        this.plugins = plugins;
    }

    Configuration read() {
        try {
            return read(source.read(file));
        } catch (IOException failure) {
            throw new InvalidRoutesFile(List.of(file + ": cannot be read: " + SourceFile.describe(failure)));
        }
    }

    Configuration read(byte[] bytes) {
        ConfigSection top = new ConfigValue(source, "the file", 1, YamlParser.parse(bytes, source)).section();
        Settings settings = settings(top);
        Limits limits = limits(top.get("limits").section());
        Map<String, Service> services = ServiceReader.read(top.get("services"));
        ResourceReader resources = new ResourceReader(top.get("resources"), services);
        RouteReader routes = new RouteReader(top.require("routes"), services, resources.resources());
        Catalog catalog = new Catalog(
                limits,
                services,
                resources.resources(),
                resources.relations(),
                routes.routes(),
                journal(top.get("journal")),
                CallerReader.addTo(EdgeSettings.ofCatalog(top, Extensions.NONE), top.get("caller")));
        Map<String, Plugin> available = plugins.available(top.get("plugin-dir"));
        List<Configuration.MountedRoute> mounted = routes.mount(catalog, available);
        top.finish();
        if (!source.isClean()) {
            throw source.toException();
        }
        return new Configuration(
                catalog, settings, mounted, List.copyOf(available.values()), source.files(), source.secrets());
    }

    private static Settings settings(ConfigSection top) {
        ConfigSection cache = top.get("cache").section();
        Settings settings = new Settings(
                address(top.get("listen"), 8080),
                address(top.get("admin"), 9080),
                unlessEmpty(top.get("admin-token").text("").strip()),
                unlessEmpty(top.get("purge-token").text("").strip()),
                TlsReader.forServer(top.get("tls")),
                cache.get("max-size").size(Math.min(128 * MEGABYTE, quarterOfHeap())),
                redis(cache.get("redis")),
                top.get("trust-forwarded").flag(false),
                accessLog(top.get("access-log")),
                warmUp(top.get("warm-up")));
        cache.finish();
        if (settings.listen().port() != 0 && settings.listen().equals(settings.admin())) {
            top.get("admin").fault("'admin' and 'listen' are both " + settings.admin() + "; each needs its own port");
        }
        if (settings.purgeToken() != null && settings.purgeToken().equals(settings.adminToken())) {
            top.get("purge-token").fault("'purge-token' equals 'admin-token', so it would open the whole admin port");
        }
        return settings;
    }

    /** Reads the Redis URL. The error does not quote it, because a password that cannot be parsed cannot be masked. */
    private static @Nullable String redis(ConfigValue value) {
        String url = unlessEmpty(value.text("").strip());
        if (url != null && !isRedisUrl(url)) {
            value.fault("'redis' must be a redis:// or rediss:// URL, such as redis://user:password@host:6379/0,"
                    + " with the password percent-encoded and no '_' in the host");
        }
        return url;
    }

    private static boolean isRedisUrl(String text) {
        try {
            URI url = new URI(text);
            return text.matches("rediss?://[^/?#]+(/(0|[1-9]\\d{0,8})?)?")
                    && url.getHost() != null
                    && url.getPort() != 0
                    && url.getPort() <= 0xFFFF;
        } catch (URISyntaxException malformed) {
            return false;
        }
    }

    private static @Nullable String accessLog(ConfigValue value) {
        String text = unlessEmpty(value.text("").strip());
        Path named = text == null || text.equals(Settings.STDOUT) ? null : value.file();
        return named == null ? text : named.toString();
    }

    private static Duration warmUp(ConfigValue value) {
        return value.text("").isBlank() ? Duration.ZERO : value.duration(Duration.ZERO);
    }

    /** Treats empty text as unset, so that {@code ${NAME:}} can leave a key out. */
    private static @Nullable String unlessEmpty(String text) {
        return text.isEmpty() ? null : text;
    }

    private static Settings.Address address(ConfigValue value, int port) {
        Settings.Address address = value.parsed("host:port, such as 127.0.0.1:" + port, text -> {
            Matcher matcher = ADDRESS.matcher(text);
            return matcher.matches() && Integer.parseInt(matcher.group(3)) <= 0xFFFF
                    ? new Settings.Address(
                            requireNonNullElse(matcher.group(1), matcher.group(2)), Integer.parseInt(matcher.group(3)))
                    : null;
        });
        return address != null ? address : new Settings.Address("127.0.0.1", port);
    }

    private static Limits limits(ConfigSection section) {
        Limits limits = new Limits(
                section.get("max-depth").number(8, 1),
                section.get("max-calls").number(1000, 1),
                section.get("max-entities").number(200_000, 1),
                section.get("max-body").size(32 * MEGABYTE),
                section.get("max-included").number(100, 1),
                section.get("deadline").duration(Duration.ofSeconds(15)),
                section.get("max-requests").number(4096, 1),
                section.get("max-buffered").size(quarterOfHeap()),
                Extensions.NONE.with(ConnectionLimits.read(section)));
        if (limits.maxBody() > LARGEST_BODY) {
            section.get("max-body").expected("at most 1GB");
        }
        if (limits.maxDepth() > 64) {
            section.get("max-depth").expected("at most 64");
        }
        section.finish();
        return limits;
    }

    private static long quarterOfHeap() {
        return Runtime.getRuntime().maxMemory() / 4;
    }

    private String journal(ConfigValue value) {
        String text = value.text("").strip();
        if (text.matches("postgres(ql)?://.+")) {
            return text;
        }
        if (text.contains("://")) {
            value.expected("a file's path, or a postgresql:// URL");
        }
        Path named = text.isEmpty() ? null : value.file();
        return (named == null ? source.beside("inlay-journal.db") : named).toString();
    }
}
