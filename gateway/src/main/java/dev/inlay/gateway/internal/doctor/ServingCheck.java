package dev.inlay.gateway.internal.doctor;

import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.KeyLines;
import dev.inlay.json.Json;
import dev.inlay.model.Catalog;
import dev.inlay.model.Lookup;
import dev.inlay.model.Percent;
import dev.inlay.model.Query;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import dev.inlay.model.Service;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Sends each route's embeds through the real engine, one request each, so that the doctor cannot pass what serving
 * fails. A relationship that no route offers at its first level is sent once, behind the steps that lead to it.
 */
final class ServingCheck {
    /**
     * A route, with a request that its service is known to serve.
     *
     * @param target the path and query at the gateway
     */
    record Entry(Configuration.MountedRoute mounted, KeyLines lines, String target, ProbeResult probed) {
        Route route() {
            return mounted.route();
        }

        List<Json> rows() {
            return probed.rows.isEmpty()
                    ? Stream.ofNullable(route().envelope().entity(probed.first)).toList()
                    : probed.rows;
        }
    }

    /** A request for one embed, in the syntax of one plugin. */
    private record Request(String plugin, String target) {}

    private final Catalog catalog;
    private final KeyLines file;
    private final Report report;
    private final ProbeClient client;
    private final TrialEngine engine;
    private final FaultyParts faulty;
    private final int maxCalls;

    /** {@code maxCalls} bounds the calls of the whole run, including those that were already made. */
    ServingCheck(
            Catalog catalog,
            KeyLines file,
            Report report,
            ProbeClient client,
            TrialEngine engine,
            FaultyParts faulty,
            int maxCalls) {
        this.catalog = catalog;
        this.file = file;
        this.report = report;
        this.client = client;
        this.engine = engine;
        this.faulty = faulty;
        this.maxCalls = maxCalls;
    }

    void run(List<Entry> entries) {
        Queue<Map.Entry<Entry, EmbedPath>> deeper = new ArrayDeque<>();
        Set<Relation> sent = new HashSet<>();
        for (Entry entry : entries) {
            for (EmbedPath embed : EmbedPath.from(catalog, entry.mounted.access(), entry.rows())) {
                if (send(entry, embed, sent)) {
                    embed.deeper().forEach(next -> deeper.add(Map.entry(entry, next)));
                }
            }
            readSuspectList(entry);
        }
        while (!deeper.isEmpty()) {
            Entry entry = deeper.peek().getKey();
            EmbedPath embed = deeper.remove().getValue();
            if (!sent.contains(embed.last().relation()) && send(entry, embed, sent)) {
                embed.deeper().forEach(next -> deeper.add(Map.entry(entry, next)));
            }
        }
    }

    /** Sends an embed unless it is known to fail or may not be sent, and returns whether it worked. */
    private boolean send(Entry entry, EmbedPath embed, Set<Relation> sent) {
        Optional<Request> request = EmbedPath.DIALECTS.stream()
                .flatMap(plugin -> Stream.ofNullable(embed.in(plugin))
                        .flatMap(value -> request(entry, plugin, value, Query.NONE).stream()))
                .findFirst();
        if (request.isEmpty() || faulty.has(embed.last()) || hasPostForOne(embed.last(), request.get())) {
            return false;
        }
        Optional.ofNullable(embed.last().relation()).ifPresent(sent::add);
        List<Service> services = new ArrayList<>(List.of(entry.route().service()));
        embed.steps()
                .forEach(step -> step.lookups()
                        .forEach(lookup -> services.add(owner(lookup).service())));
        return report.check(() -> trial(entry, request.get(), services)
                .filter(trial -> trial.succeeded() || reportEmbed(entry, embed, trial))
                .isPresent());
    }

    /** The plugin {@code embed} also calls {@code get}, for a key that a batch left out. */
    private static boolean hasPostForOne(EmbedPath.Step step, Request request) {
        return Stream.concat(
                        step.lookups().stream(),
                        Stream.ofNullable(
                                request.plugin.equals("embed") ? step.target().get() : null))
                .anyMatch(ProbeClient::isPostForOne);
    }

    /**
     * A long list is no fault of its route, since most requests read one page. So {@code select} is made to read all of
     * it only if it went on past an empty page.
     */
    private void readSuspectList(Entry entry) {
        ProbeResult probed = entry.probed;
        if (probed.end != ProbeResult.End.TRUNCATED
                || probed.rows.isEmpty()
                || !probed.lastPage().rows().entries().isEmpty()) {
            return;
        }
        Optional<Request> request = probed.rows.get(0).children().stream()
                .filter(member -> member.isNumber() || member.isString())
                .flatMap(member -> request(entry, "select", "*", Query.NONE.with("order", member.name())).stream())
                .findFirst();
        request.ifPresent(sorted ->
                report.check(() -> trial(entry, sorted, List.of(entry.route().service()))
                        .filter(trial -> {
                            if (!trial.succeeded()) {
                                report.fault(entry.lines, name(entry) + ": " + trial.outcome(), advice(trial));
                            }
                            return trial.succeeded();
                        })
                        .isPresent()));
    }

    private Optional<Request> request(Entry entry, String plugin, String value, Query more) {
        return entry.mounted.plugins().stream()
                .filter(mounted -> mounted.plugin().name().equals(plugin))
                .map(mounted -> entry.target
                        + (entry.target.contains("?") ? "&" : "?")
                        + Query.NONE.with(mounted.mount().parameter(), value).with(more))
                .filter(target -> engine.accepts(entry.route(), target))
                .map(target -> new Request(plugin, target))
                .findFirst();
    }

    /** Sends a request. The result is empty if it could not be judged, or if the fault lies with the route itself. */
    private Optional<Trial> trial(Entry entry, Request request, List<Service> services) {
        if (faulty.has(entry.route()) || services.stream().anyMatch(client.failures()::hasGivenUpOn)) {
            return Optional.empty();
        }
        if (services.stream().anyMatch(engine::hasOpenBreaker)) {
            report.unchecked(entry.lines, name(entry) + ": the rest of its embeds, since a breaker has opened", "");
            return Optional.empty();
        }
        // The route's own call is no lookup, so it is outside the engine's limit.
        int maxLookups = Math.min(catalog.limits().maxCalls(), maxCalls - report.calls() - 1);
        if (maxLookups < 0) {
            report.ranOutOfCalls(file, maxCalls);
            return Optional.empty();
        }
        report.progress("through the gateway: GET " + Percent.decode(request.target));
        Trial trial = engine.send(entry.route(), request.target, maxLookups);
        report.countCalls(trial.calls());
        if (trial.succeeded()) {
            return Optional.of(trial);
        }
        if (trial.exceeded("max-calls") && maxLookups < catalog.limits().maxCalls()) {
            report.ranOutOfCalls(file, maxCalls);
            return Optional.empty();
        }
        return Optional.of(trial)
                .filter(failed -> !reportRoute(entry, request, failed) && !reportRefusal(entry, failed));
    }

    /** Reports a route that works when it is called directly and not behind the gateway, and says whether it did. */
    private boolean reportRoute(Entry entry, Request request, Trial trial) {
        String text = name(entry) + ": " + trial.outcome();
        if (trial.wasNotComposed(request.plugin)) {
            report.fault(entry.lines, text, "set 'compose: always' on its service, if that response is JSON");
        } else if (trial.failedForward().filter(call -> call.status() != 429).isPresent()) {
            report.fault(
                    entry.lines,
                    text + ", though the service serves that path when it is called directly",
                    "let the service accept the gateway's Host and X-Forwarded-* headers, or set 'public-url'");
        } else {
            return false;
        }
        faulty.add(entry.route());
        return true;
    }

    /** Reports a failure that is due to the doctor's own request or credentials, and says whether it did. */
    private boolean reportRefusal(Entry entry, Trial trial) {
        Optional<Trial.FailedCall> call = trial.failedCall();
        int status = call.map(Trial.FailedCall::status).orElse(trial.status());
        if (status == 429 && call.isPresent()) {
            client.failures().reportRateLimit(call.get().call().service());
        } else if ((status == 401 || status == 403) && (trial.status() == status || trial.status() / 100 == 2)) {
            report.unchecked(
                    entry.lines,
                    name(entry) + ": " + trial.outcome(),
                    client.failures().credentialsAdvice());
        } else if (status == 400 && call.isEmpty()) {
            // A dialect refuses a field that is missing from the rows of this page.
            report.unchecked(entry.lines, name(entry) + ": " + trial.outcome(), "");
        } else {
            return false;
        }
        return true;
    }

    /** Reports a failed embed. It returns false, since the embed did not work. */
    private boolean reportEmbed(Entry entry, EmbedPath embed, Trial trial) {
        EmbedPath.Step step = embed.last();
        String text = "'" + step.name() + "' cannot be embedded on " + name(entry) + ": " + trial.outcome();
        boolean tooMuch = Stream.of("max-calls", "max-entities", "deadline").anyMatch(trial::exceeded);
        if (embed.steps().size() > 1 && tooMuch && !trial.keptPaging()) {
            // Each level multiplies the rows, so a whole page may be too much where fewer rows are not.
            report.unchecked(entry.lines, text, "");
            return false;
        }
        if (trial.keptPaging()) {
            step.lookups().forEach(faulty::add);
        }
        report.fault(location(entry, step), text, advice(trial));
        return false;
    }

    private static String advice(Trial trial) {
        if (trial.keptPaging()) {
            return "if the list never ends, correct 'next' or add 'while' to it; else ask for larger pages, or raise the limit";
        }
        if (trial.exceeded("max-calls") || trial.exceeded("deadline")) {
            return "fetch in batches with a 'find', have the service send fewer rows, or raise the limit";
        }
        if (trial.status() == 404 || trial.status() == 410) {
            return "set 'on-error: omit' on the route, or list that key in 'none': 'embed' fails for an absent entity";
        }
        return trial.outcome().contains("outside the service")
                ? "behind a proxy the service writes another base URL; add that to its 'aliases'"
                : "correct what that names, or leave the embed out of the route's 'allow'";
    }

    /** The line of the link or the lookup that a step calls. */
    private KeyLines location(Entry entry, EmbedPath.Step step) {
        Resource holder = step.from().resource();
        if (step.relation() instanceof Relation.Link && holder != null) {
            return file.at("resources", holder.name(), "links", step.name());
        }
        return step.lookups().stream()
                .map(lookup -> ConfigLocation.of(file, owner(lookup), lookup).lines())
                .findFirst()
                .orElse(entry.lines);
    }

    private Resource owner(Lookup lookup) {
        return catalog.resource(lookup.resource());
    }

    private static String name(Entry entry) {
        return "the route " + entry.route().name();
    }
}
