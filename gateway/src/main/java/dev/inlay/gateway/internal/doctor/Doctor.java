package dev.inlay.gateway.internal.doctor;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.KeyLines;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.identity.CallerSettings;
import dev.inlay.internal.identity.CookieFilter;
import dev.inlay.internal.load.Caller;
import dev.inlay.internal.load.LookupProbe;
import dev.inlay.internal.upstream.AuthSettings;
import dev.inlay.json.Json;
import dev.inlay.model.Catalog;
import dev.inlay.model.Limits;
import dev.inlay.model.Lookup;
import dev.inlay.model.Query;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import dev.inlay.model.Service;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs {@code inlay doctor}, which sends read-only probes to the live services and reports where they differ from the
 * routes file. It then tries each route's embeds through the real engine.
 */
public final class Doctor {
    /**
     * The options from the command line.
     *
     * @param headers the headers of the caller that the probes act as
     * @param variables values for the variables of routes
     * @param keys real IDs, by resource
     * @param maxCalls the most calls of the whole run; null if the user set no bound
     */
    public record Options(
            MultiMap headers,
            Map<String, String> variables,
            Map<String, List<String>> keys,
            @Nullable Integer maxCalls) {
        private static final int DEFAULT_CALLS = 1000;

        int maxProbes() {
            return requireNonNullElse(maxCalls, DEFAULT_CALLS);
        }

        /** By default the trials may make enough calls for one of them to reach {@code limits.max-calls}. */
        int maxCallsWithTrials(int probes, Limits limits) {
            return requireNonNullElse(maxCalls, probes + DEFAULT_CALLS + limits.maxCalls());
        }

        /** Leaves out every value, because the headers are credentials. */
        @Override
        public String toString() {
            return "Options";
        }
    }

    private final Configuration configuration;
    private final Catalog catalog;
    private final KeyLines file;
    private final Report report;
    private final ProbeClient client;
    private final RowSampler sampler;
    private final RouteCheck routes;
    private final RelationCheck relations;
    private final FaultyParts faulty = new FaultyParts();
    private final Set<Relation> followed = new HashSet<>();

    private Doctor(Configuration configuration, KeyLines file, Options options, LookupProbe probe, Report report) {
        this.configuration = configuration;
        this.catalog = configuration.catalog();
        this.file = file;
        this.report = report;
        this.client = new ProbeClient(probe, file, report, options, configuration.secrets());
        this.sampler = new RowSampler(catalog, client, options);
        this.routes = new RouteCheck(catalog, file, client, report, sampler, options);
        this.relations = new RelationCheck(file, client, report, sampler, options);
    }

    /** Checks the services of a routes file, given its path and its parsed configuration. It blocks. */
    public static Report examine(Path path, Configuration configuration, Options options, Consumer<String> progress) {
        Catalog catalog = configuration.catalog();
        KeyLines file = KeyLines.of(path);
        Report report = new Report(path, credentials(configuration, options), new Remedies(catalog, file), progress);
        Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
        try {
            CookieFilter cookies = CallerSettings.of(catalog).cookies();
            MultiMap headers = cookies == null ? options.headers() : cookies.apply(options.headers());
            LookupProbe probe =
                    new LookupProbe(vertx, catalog.limits(), new Caller(headers, Query.NONE, options.variables()));
            Doctor doctor = new Doctor(configuration, file, options, probe, report);
            doctor.probe();
            try (TrialEngine engine = new TrialEngine(vertx, configuration, options.headers())) {
                doctor.serve(engine, options);
            }
            return report;
        } finally {
            vertx.close().await();
        }
    }

    /** The values that must not be printed, whether a service echoes them or they share a line with a change. */
    private static Stream<String> credentials(Configuration configuration, Options options) {
        Settings settings = configuration.settings();
        List<String> values = new ArrayList<>();
        options.headers().forEach(header -> values.add(header.getValue()));
        Stream.of(
                        settings.adminToken(),
                        settings.purgeToken(),
                        settings.redis(),
                        configuration.catalog().journal())
                .filter(Objects::nonNull)
                .forEach(values::add);
        for (Service service : configuration.catalog().services().values()) {
            values.addAll(service.headers().values());
            values.addAll(service.query().values());
            values.addAll(service.writing().recoveryHeaders().values());
            if (service.extensions().get(AuthSettings.class) instanceof AuthSettings.OAuth2 oauth2) {
                values.add(oauth2.clientSecret());
            }
        }
        return values.stream();
    }

    private void probe() {
        List<KeyLines> lines = file.at("routes").items();
        List<Resource> resources = List.copyOf(catalog.resources().values());
        for (int i = 0; i < lines.size(); i++) {
            Route route = catalog.routes().get(i);
            boolean hasPlugin = !configuration.routes().get(i).plugins().isEmpty();
            if (route.returns() != null || hasPlugin) {
                report.progress("[%d/%d] route %s".formatted(i + 1, lines.size(), route.name()));
                KeyLines own = lines.get(i);
                if (report.findsFault(() -> routes.run(route, own, hasPlugin))) {
                    faulty.add(route);
                }
            }
        }
        for (Resource resource : resources) {
            if (sampler.of(resource).isEmpty()) {
                report.progress("looking for rows of " + resource);
                sampler.fromCollection(resource);
            }
        }
        // The rows of one resource hold the keys of another, so this repeats until it finds no more.
        for (boolean more = true; more; ) {
            more = false;
            for (Resource resource : resources) {
                more |= sampler.of(resource).isEmpty() && sampler.fromKeys(resource);
                more |= !sampler.of(resource).isEmpty() && links(resource);
            }
        }
        for (int i = 0; i < resources.size(); i++) {
            report.progress("[%d/%d] resource %s".formatted(i + 1, resources.size(), resources.get(i)));
            lookups(resources.get(i));
        }
        resources.forEach(this::links);
        resources.forEach(this::references);
        resources.forEach(resource -> new EdgeCheck(catalog, file, report).urls(resource, sampler.of(resource)));
        catalog.services().values().stream()
                .filter(service -> !client.wasCalled(service))
                .forEach(this::reach);
        catalog.services().values().forEach(client::checkWriteToken);
    }

    private void serve(TrialEngine engine, Options options) {
        List<KeyLines> lines = file.at("routes").items();
        RouteEntries finder = new RouteEntries(client, sampler, engine, report, options.variables());
        List<ServingCheck.Entry> entries = IntStream.range(0, lines.size())
                .filter(i -> !faulty.has(catalog.routes().get(i)))
                .mapToObj(i -> finder.find(engine.routes().get(i), lines.get(i)))
                .flatMap(Optional::stream)
                .toList();
        int maxCalls = options.maxCallsWithTrials(report.calls(), catalog.limits());
        new ServingCheck(catalog, file, report, client, engine, faulty, maxCalls).run(entries);
    }

    private void lookups(Resource resource) {
        List<Json> rows = sampler.of(resource);
        IdCheck ids = new IdCheck(catalog, file, report);
        if (!rows.isEmpty() && !resource.id().isEmpty()) {
            report.check(() -> ids.id(resource, rows));
        }
        report.check(() -> ids.pattern(resource, rows));
        for (Lookup lookup : RowSampler.lookups(resource)) {
            LookupCheck check = new LookupCheck(resource, lookup, sampler, file, client, report);
            if (report.findsFault(() -> report.check(check::run))) {
                faulty.add(lookup);
            }
        }
    }

    /** Checks the links that were not checked yet, and says whether there were any. */
    private boolean links(Resource holder) {
        int before = followed.size();
        for (Relation relation : catalog.relationsOf(holder)) {
            if (relation instanceof Relation.Link link && isDeclared(holder, "links", link) && followed.add(link)) {
                report.progress("link " + holder + "." + link.name());
                if (report.findsFault(() -> report.check(() -> relations.link(holder, link)))) {
                    faulty.add(link.lookup());
                }
            }
        }
        return followed.size() > before;
    }

    private void references(Resource holder) {
        for (Relation relation : catalog.relationsOf(holder)) {
            if (relation instanceof Relation.Forward forward
                    && !forward.toView()
                    && isDeclared(holder, "references", forward)) {
                report.progress("reference " + holder + "." + forward.name());
                boolean lookupIsFaulty = faulty.has(forward.lookup());
                if (report.findsFault(() -> report.check(() -> relations.reference(holder, forward, lookupIsFaulty)))) {
                    faulty.add(forward.reference());
                }
            }
        }
    }

    /** Returns whether the resource declares the relation itself. One that a view inherits is checked at its source. */
    private boolean isDeclared(Resource holder, String section, Relation relation) {
        return file.at("resources", holder.name(), section, relation.name()).exists();
    }

    /** Checks that a service which no other probe called is reachable. Any response is enough. */
    private void reach(Service service) {
        report.progress("service " + service);
        ProbeResult result = client.root(service);
        if (result.status == 0 && !result.skipped) {
            report.unchecked(
                    file.at("services", service.name()), "the service '" + service + "': " + result.outcome(), "");
        }
        // A response proves nothing about lookups, so it counts as a pass only if the file has no resources.
        report.check(() -> result.status != 0 && catalog.resources().isEmpty());
    }
}
