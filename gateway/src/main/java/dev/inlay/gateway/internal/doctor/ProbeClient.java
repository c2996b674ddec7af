package dev.inlay.gateway.internal.doctor;

import dev.inlay.internal.config.KeyLines;
import dev.inlay.internal.http.Body;
import dev.inlay.internal.load.LookupProbe;
import dev.inlay.internal.load.Pagination;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Envelope;
import dev.inlay.model.Lookup;
import dev.inlay.model.Paging;
import dev.inlay.model.Query;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Unanswered;
import io.vertx.core.MultiMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes the examination's calls, one at a time and within bounds, and none twice. */
final class ProbeClient {
    private static final int MAX_PAGES = 5;
    private static final int MAX_TIMEOUTS = 3;

    private final LookupProbe probe;
    private final KeyLines file;
    private final Report report;
    private final Doctor.Options options;
    private final Map<List<Object>, ProbeResult> readings = new HashMap<>();
    private final Map<String, Integer> timeouts = new HashMap<>();
    private final Set<String> called = new HashSet<>();
    private final Set<String> givenUp = new HashSet<>();

    ProbeClient(LookupProbe probe, KeyLines file, Report report, Doctor.Options options) {
        this.probe = probe;
        this.file = file;
        this.report = report;
        this.options = options;
    }

    boolean wasCalled(Service service) {
        return called.contains(service.name());
    }

    /** Whether a lookup may be called at all; if not, that is reported. */
    boolean mayCall(Resource resource, Lookup lookup, ConfigLocation place) {
        List<String> missing = probe.missingVariables(resource, lookup);
        if (!missing.isEmpty()) {
            report.unchecked(
                    place.lines(),
                    place.name() + " needs {route." + missing.get(0) + "}",
                    "give it with --var " + missing.get(0) + "=VALUE");
        } else if (isPostForOne(lookup)) {
            report.unchecked(place.lines(), place.name() + " is a POST and no batch, so it is not sent", "");
        }
        return missing.isEmpty() && !isPostForOne(lookup);
    }

    private static boolean isPostForOne(Lookup lookup) {
        return !lookup.method().equals("GET") && !lookup.batch();
    }

    /** A lookup, for as many of the keys as fit into one call. */
    ProbeResult lookup(Resource resource, Lookup lookup, List<Key> keys) {
        return readings.computeIfAbsent(List.of(lookup, keys), first -> {
            LookupProbe.PreparedLookup asking = isPostForOne(lookup) ? null : probe.prepare(resource, lookup, keys);
            if (asking == null) {
                ProbeResult none = new ProbeResult("", resource.service(), keys);
                none.skipped = true;
                return none;
            }
            ProbeResult reading = read(asking.request(), asking.keys(), lookup.envelope(), body -> {
                int count = asking.matching().add(body);
                return new Rows(
                        count < 0 ? null : rowsOf(lookup, body),
                        count,
                        asking.matching().isComplete());
            });
            asking.keys()
                    .forEach(key -> reading.matched.put(key, asking.matching().rowsOf(key)));
            return reading;
        });
    }

    private static @Nullable List<Json> rowsOf(Lookup lookup, Json body) {
        if (lookup.keyed()) {
            return lookup.envelope().items().all(body).stream()
                    .flatMap(holder -> holder.children().stream())
                    .flatMap(member -> JsonPath.ROOT.all(member).stream())
                    .filter(row -> !row.isNull())
                    .toList();
        }
        return lookup.one()
                ? Stream.ofNullable(lookup.envelope().entity(body)).toList()
                : lookup.envelope().rows(body);
    }

    /** A GET as a caller's own request would be proxied. */
    ProbeResult asCaller(Service service, String target, Envelope envelope) {
        return list(probe.asCaller(service, target), envelope, false);
    }

    /** A GET of a service's root, with no credentials, which the gateway might never send there. */
    ProbeResult root(Service service) {
        return list(
                new LookupProbe.Request(service, "GET", "/", null, MultiMap.caseInsensitiveMultiMap(), Query.NONE),
                Envelope.BARE,
                false);
    }

    /** A GET with what the resource's lookups carry. */
    ProbeResult asLookup(Resource resource, String target, Envelope envelope) {
        return list(probe.asLookup(resource, target), envelope, true);
    }

    private ProbeResult list(LookupProbe.Request request, Envelope envelope, boolean asLookup) {
        return readings.computeIfAbsent(
                List.of(request.service().name(), request.target(), envelope, asLookup),
                first -> read(request, List.of(), envelope, body -> {
                    List<Json> rows = envelope.rows(body);
                    return new Rows(rows, rows == null ? -1 : rows.size(), false);
                }));
    }

    private record Rows(@Nullable List<Json> rows, int count, boolean complete) {}

    private ProbeResult read(
            LookupProbe.Request request, List<Key> keys, Envelope envelope, Function<Json, Rows> reader) {
        ProbeResult reading = new ProbeResult(request.method() + " " + request.target(), request.service(), keys);
        List<Json> before = List.of();
        String target = request.target();
        for (int page = 0; target != null; page++) {
            ProbeResult current = page == 0 ? reading : new ProbeResult(reading.call, request.service(), keys);
            String from = page < MAX_PAGES ? fetch(request.to(target), current) : null;
            if (from == null) {
                boolean ended = page == 0
                        || current.status == 204
                        || (current.isAbsent() && envelope.next() instanceof Paging.Numbered);
                reading.end = ended ? ProbeResult.End.WHOLE : ProbeResult.End.CUT;
                break;
            }
            Rows rows = reader.apply(current.first);
            if (rows.rows == null) {
                reading.misshapen = true;
                break;
            }
            if (!before.isEmpty() && rows.rows.equals(before)) {
                reading.end = ProbeResult.End.REPEATS;
                break;
            }
            before = rows.rows;
            reading.rows.addAll(rows.rows);
            reading.last = current.first;
            try {
                target = rows.complete
                        ? null
                        : Pagination.next(
                                request.service(),
                                envelope.next(),
                                from,
                                current.headers,
                                current.first,
                                rows.count,
                                null);
            } catch (Problem refused) {
                reading.end = ProbeResult.End.REFUSED;
                reading.problem = refused.detail();
                break;
            }
        }
        return reading;
    }

    /** Makes one call, and gives the target that answered with JSON; null if none did. */
    private @Nullable String fetch(LookupProbe.Request request, ProbeResult into) {
        Service service = request.service();
        if (report.calls() >= options.maxCalls()) {
            report.unchecked(
                    file,
                    "the rest, since all " + Report.counted(options.maxCalls(), "call") + " of --max-calls were spent",
                    "raise --max-calls");
        }
        if (report.calls() >= options.maxCalls() || givenUp.contains(service.name())) {
            into.skipped = true;
            return null;
        }
        report.countCall();
        called.add(service.name());
        try {
            LookupProbe.Result reply = probe.send(request).await();
            into.status = reply.response().status();
            into.headers = reply.response().headers();
            if (into.status == 429) {
                giveUp(into);
                report.unchecked(
                        file.at("services", service.name()),
                        "the rest of '" + service + "', since it answered 429",
                        "try again later");
            }
            if (!reply.response().isSuccess() || into.status == 204) {
                return null;
            }
            into.first = probe.json(reply).await();
            return reply.target();
        } catch (Unanswered failure) {
            unanswered(service, failure, into);
        } catch (Problem refused) {
            into.problem = refused.detail();
        } catch (Body.Unreadable unreadable) {
            into.problem = unreadable.from(service).detail();
        }
        return null;
    }

    private void unanswered(Service service, Unanswered failure, ProbeResult into) {
        KeyLines lines = file.at("services", service.name());
        into.problem = failure.detail();
        if (!failure.sent()) {
            giveUp(into);
            report.fault(
                    lines.at("url"),
                    failure.detail() + ", so nothing in it is checked",
                    "start it, or correct 'url'" + (service.urls().get(0).secure() ? " or 'tls'" : ""));
        } else if (failure.status() == 504 && timeouts.merge(service.name(), 1, Integer::sum) == MAX_TIMEOUTS) {
            giveUp(into);
            report.fault(
                    lines.at("timeout"),
                    failure.detail() + " " + MAX_TIMEOUTS + " times, so the rest of it is not checked",
                    "raise 'timeout'");
        }
    }

    private void giveUp(ProbeResult reading) {
        givenUp.add(reading.service.name());
        reading.skipped = true;
    }

    /** Reports why a lookup got no usable answer. */
    void reportFailure(ConfigLocation place, Resource resource, ProbeResult reading) {
        Service service = reading.service;
        String text = place.name() + ": " + reading.outcome();
        List<String> withheld = options.headers().names().stream()
                .filter(name -> service.forwardHeaders().stream().noneMatch(name::equalsIgnoreCase))
                .toList();
        if (reading.skipped) {
            report.unchecked(place.lines(), place.name() + " was not called", "");
        } else if (reading.status != 401 && reading.status != 403) {
            boolean slow = reading.status == 0 && timeouts.containsKey(service.name());
            report.fault(
                    place.lines(),
                    text,
                    slow ? "raise the service's 'timeout'" : "correct its URL, or mend the service");
        } else if (!withheld.isEmpty()) {
            report.fault(
                    file.at("services", service.name(), "forward-headers"),
                    text + ", and lookups do not carry " + String.join(", ", withheld),
                    "set 'forward-headers: "
                            + Stream.concat(service.forwardHeaders().stream(), withheld.stream())
                                    .toList() + "', if the service needs that");
        } else if (resource.cache() != null
                && resource.cache().shared()
                && Stream.of("Authorization", "Cookie").anyMatch(options.headers()::contains)) {
            report.fault(
                    file.at("resources", resource.name(), "cache", "scope"),
                    text + ", and a shared cache leaves out the caller's credentials",
                    "remove 'scope: shared'");
        } else {
            report.unchecked(place.lines(), text, credentials());
        }
    }

    String credentials() {
        return options.headers().isEmpty()
                ? "give credentials with -H 'Name: value'"
                : "give credentials that may read it";
    }
}
