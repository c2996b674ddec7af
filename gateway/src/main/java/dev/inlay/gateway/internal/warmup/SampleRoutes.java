package dev.inlay.gateway.internal.warmup;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.PluginRegistry;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.identity.CallerSettings;
import dev.inlay.model.Catalog;
import dev.inlay.model.Tls;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Configures the sample gateway: its own routes, with those of the real settings that every request meets. */
final class SampleRoutes {
    private static final String FILE = "/warm-up/routes.yaml";

    private SampleRoutes() {}

    static Configuration like(Configuration real, CallerSettings callers, String serviceUrl) throws IOException {
        Configuration sample;
        try (InputStream routes = requireNonNull(SampleRoutes.class.getResourceAsStream(FILE))) {
            sample = Configuration.read(
                    Path.of(FILE),
                    routes.readAllBytes(),
                    Map.of("SAMPLE_URL", serviceUrl),
                    new PluginRegistry(List.of()));
        }
        Catalog catalog = sample.catalog();
        return new Configuration(
                new Catalog(
                        catalog.limits(),
                        catalog.services(),
                        catalog.resources(),
                        catalog.relations(),
                        catalog.routes(),
                        catalog.journal(),
                        real.catalog().extensions().with(callers)),
                settings(real.settings(), sample.settings()),
                sample.routes(),
                // A plugin that is available but not listed could still start, and open a journal.
                List.of(),
                sample.files(),
                sample.secrets());
    }

    private static Settings settings(Settings real, Settings sample) {
        Tls tls = real.tls();
        return new Settings(
                sample.listen(),
                sample.admin(),
                null,
                null,
                // The sample callers have no certificate to show.
                tls == null ? null : new Tls(null, tls.cert(), tls.key()),
                sample.cacheSize(),
                null,
                real.trustForwarded(),
                null,
                Duration.ZERO);
    }
}
