package dev.inlay.gateway.internal.doctor;

import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.KeyLines;
import dev.inlay.internal.load.Caller;
import dev.inlay.internal.load.LookupProbe;
import dev.inlay.json.Json;
import dev.inlay.model.Catalog;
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
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Probes the live services, read-only, for what would otherwise be quietly wrong. */
public final class Doctor {
    /**
     * What the user gives.
     *
     * @param headers those of the caller whom the probes stand in for
     * @param variables values for the variables of routes
     * @param keys real IDs, by resource
     */
    public record Options(
            MultiMap headers, Map<String, String> variables, Map<String, List<String>> keys, int maxCalls) {
        /** Nothing of it, since the headers are credentials. */
        @Override
        public String toString() {
            return "Options";
        }
    }

    private final Configuration configuration;
    private final Catalog catalog;
    private final KeyLines file;
    private final Report report;
    private final ProbeClient calls;
    private final RowSampler samples;
    private final RelationCheck relations;
    private final Set<Lookup> faulty = new HashSet<>();
    private final Set<Relation> followed = new HashSet<>();

    private Doctor(Configuration configuration, KeyLines file, Options options, LookupProbe probe, Report report) {
        this.configuration = configuration;
        this.catalog = configuration.catalog();
        this.file = file;
        this.report = report;
        this.calls = new ProbeClient(probe, file, report, options);
        this.samples = new RowSampler(catalog, file, calls, report, options);
        this.relations = new RelationCheck(file, calls, report, samples, options);
    }

    /** Examines the services of a file that was read as this configuration. It blocks. */
    public static Report examine(Path path, Configuration configuration, Options options, Consumer<String> progress) {
        Catalog catalog = configuration.catalog();
        Stream<String> credentials = Stream.concat(
                options.headers().entries().stream().map(Map.Entry::getValue),
                catalog.services().values().stream()
                        .flatMap(service ->
                                Stream.concat(service.headers().values().stream(), service.query().values().stream())));
        Report report = new Report(path, credentials, progress);
        KeyLines file = KeyLines.of(path);
        Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
        try {
            LookupProbe probe = new LookupProbe(
                    vertx, catalog.limits(), new Caller(options.headers(), Query.NONE, options.variables()));
            new Doctor(configuration, file, options, probe, report).run();
            return report;
        } finally {
            vertx.close().await();
        }
    }

    private void run() {
        List<KeyLines> lines = file.at("routes").items();
        List<Resource> resources = List.copyOf(catalog.resources().values());
        for (int i = 0; i < lines.size(); i++) {
            Route route = catalog.routes().get(i);
            if (route.returns() != null
                    || !configuration.routes().get(i).plugins().isEmpty()) {
                report.progress("[%d/%d] route %s".formatted(i + 1, lines.size(), route.name()));
                samples.fromRoute(route, lines.get(i));
            }
        }
        for (Resource resource : resources) {
            if (samples.of(resource).isEmpty()) {
                report.progress("looking for rows of " + resource);
                samples.fromCollection(resource);
            }
        }
        // The rows of one resource hold the keys of the next.
        for (boolean more = true; more; ) {
            more = false;
            for (Resource resource : resources) {
                more |= samples.of(resource).isEmpty() && samples.fromKeys(resource);
                more |= !samples.of(resource).isEmpty() && links(resource);
            }
        }
        for (int i = 0; i < resources.size(); i++) {
            report.progress("[%d/%d] resource %s".formatted(i + 1, resources.size(), resources.get(i)));
            lookups(resources.get(i));
        }
        resources.forEach(this::links);
        resources.forEach(this::references);
        catalog.services().values().stream()
                .filter(service -> !calls.wasCalled(service))
                .forEach(this::reach);
    }

    private void lookups(Resource resource) {
        List<Json> rows = samples.of(resource);
        IdCheck ids = new IdCheck(catalog, file, report);
        if (!rows.isEmpty() && !resource.id().isEmpty()) {
            report.check(() -> ids.id(resource, rows));
        }
        report.check(() -> ids.pattern(resource, rows));
        for (Lookup lookup : RowSampler.lookups(resource)) {
            int faults = report.faultsMet();
            report.check(new LookupCheck(resource, lookup, samples, file, calls, report)::run);
            if (report.faultsMet() > faults) {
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
                report.check(() -> relations.link(holder, link));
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
                report.check(() -> relations.reference(holder, forward, faulty.contains(forward.lookup())));
            }
        }
    }

    /** What a view takes over is checked where it is declared. */
    private boolean isDeclared(Resource holder, String section, Relation relation) {
        return file.at("resources", holder.name(), section, relation.name()).exists();
    }

    /** Of a service that nothing else called, any answer at all will do. */
    private void reach(Service service) {
        report.progress("service " + service);
        ProbeResult reading = calls.root(service);
        if (reading.status == 0 && !reading.skipped) {
            report.unchecked(
                    file.at("services", service.name()), "the service '" + service + "': " + reading.outcome(), "");
        }
        // That it answers says nothing of its lookups, so it counts only where there are none.
        report.check(() -> reading.status != 0 && catalog.resources().isEmpty());
    }
}
