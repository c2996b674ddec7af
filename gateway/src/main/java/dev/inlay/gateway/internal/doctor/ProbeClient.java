package dev.inlay.gateway.internal.doctor;

import dev.inlay.internal.config.KeyLines;
import dev.inlay.internal.config.SecretMask;
import dev.inlay.internal.http.Body;
import dev.inlay.internal.load.LookupProbe;
import dev.inlay.internal.load.NotFoundRule;
import dev.inlay.internal.paging.Continuation;
import dev.inlay.internal.paging.ErrorRule;
import dev.inlay.internal.paging.ListPage;
import dev.inlay.internal.paging.ListReader;
import dev.inlay.internal.paging.PageRequest;
import dev.inlay.internal.paging.PageRows;
import dev.inlay.internal.upstream.AuthFailure;
import dev.inlay.internal.upstream.CallPolicy;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.AuthUse;
import dev.inlay.model.Envelope;
import dev.inlay.model.Lookup;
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
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Makes the doctor's upstream calls, one at a time and within its limits. A repeated call reuses the first result. */
final class ProbeClient {
    private static final int MAX_PAGES = 5;

    private final LookupProbe probe;
    private final KeyLines file;
    private final Report report;
    private final Doctor.Options options;
    private final SecretMask secrets;
    private final ServiceFailures failures;
    private final Map<List<Object>, ProbeResult> results = new HashMap<>();
    private final Set<String> called = new HashSet<>();

    ProbeClient(LookupProbe probe, KeyLines file, Report report, Doctor.Options options, SecretMask secrets) {
        this.probe = probe;
        this.file = file;
        this.report = report;
        this.options = options;
        this.secrets = secrets;
        this.failures = new ServiceFailures(file, report, options.headers());
    }

    ServiceFailures failures() {
        return failures;
    }

    /** A URL as a finding may quote it, without the secrets that its template may hold. */
    String shown(String url) {
        return secrets.hide(url);
    }

    boolean wasCalled(Service service) {
        return called.contains(service.name());
    }

    /** The target that a lookup has for one key; null if it would make no call. */
    @Nullable
    String targetOf(Resource resource, Lookup lookup, Key key) {
        LookupProbe.PreparedLookup prepared = probe.prepare(resource, lookup, List.of(key));
        return prepared == null ? null : prepared.request().target();
    }

    /** Returns whether the doctor may call this lookup, and reports the reason if it may not. */
    boolean mayCall(Resource resource, Lookup lookup, ConfigLocation location) {
        List<String> missing = probe.missingVariables(resource, lookup);
        if (!missing.isEmpty()) {
            report.unchecked(
                    location.lines(),
                    location.name() + " needs {route." + missing.get(0) + "}",
                    "give it with --var " + missing.get(0) + "=VALUE");
        } else if (isPostForOne(lookup)) {
            report.unchecked(location.lines(), location.name() + " is a POST and no batch, so it is not sent", "");
        }
        return missing.isEmpty() && !isPostForOne(lookup);
    }

    static boolean isPostForOne(Lookup lookup) {
        return !lookup.method().equals("GET") && !lookup.batch();
    }

    /** Calls a lookup with as many of the keys as fit into one request. */
    ProbeResult lookup(Resource resource, Lookup lookup, List<Key> keys) {
        return results.computeIfAbsent(List.of(lookup, keys), first -> {
            LookupProbe.PreparedLookup prepared = isPostForOne(lookup) ? null : probe.prepare(resource, lookup, keys);
            if (prepared == null) {
                ProbeResult none = new ProbeResult("", resource.service(), keys);
                none.skipped = true;
                return none;
            }
            LookupProbe.Matching matching = prepared.matching();
            ProbeResult result =
                    read(prepared.request(), prepared.keys(), lookup.envelope(), matching::add, matching::isComplete);
            prepared.keys()
                    .forEach(key -> result.matched.put(key, prepared.matching().rowsOf(key)));
            result.notFoundIsExpected =
                    result.status == 404 && lookup.extensions().get(NotFoundRule.class) != null;
            return result;
        });
    }

    /** Sends a GET with the headers that a caller's proxied request would have. */
    ProbeResult asCaller(Service service, String target, Envelope envelope) {
        return list(probe.asCaller(service, target), envelope, false);
    }

    /** Sends a GET to a service's root. It has no credentials, since the gateway might never send them there. */
    ProbeResult root(Service service) {
        return list(
                new LookupProbe.Request(
                        service,
                        "GET",
                        "/",
                        null,
                        MultiMap.caseInsensitiveMultiMap(),
                        Query.NONE,
                        CallPolicy.Credentials.NONE),
                Envelope.BARE,
                false);
    }

    /** Sends a GET with the headers and parameters that the resource's lookups have. */
    ProbeResult asLookup(Resource resource, String target, Envelope envelope) {
        return list(probe.asLookup(resource, target), envelope, true);
    }

    private ProbeResult list(LookupProbe.Request request, Envelope envelope, boolean asLookup) {
        return results.computeIfAbsent(
                List.of(request.service().name(), request.target(), envelope, asLookup),
                first -> read(
                        request,
                        List.of(),
                        envelope,
                        (answered, headers, body) -> {
                            PageRows rows = PageRows.in(body, envelope);
                            return rows == null ? null : new ListPage(answered, headers, body, rows);
                        },
                        () -> false));
    }

    /** Finds the rows in a page's body, and returns null if something else stands where they belong. */
    @FunctionalInterface
    private interface PageParser {
        @Nullable
        ListPage parse(PageRequest answered, MultiMap headers, Json body);
    }

    private ProbeResult read(
            LookupProbe.Request request,
            List<Key> keys,
            Envelope envelope,
            PageParser parser,
            BooleanSupplier hasAllKeys) {
        ProbeResult result = new ProbeResult(request.method() + " " + shown(request.target()), request.service(), keys);
        PageRequest asked = new PageRequest(request.target(), request.body());
        ListReader list = null;
        for (int pages = 0; pages < MAX_PAGES; pages++) {
            ProbeResult current = list == null ? result : new ProbeResult(result.call, request.service(), keys);
            String from = fetch(request.to(asked), current);
            if (from != null && ErrorRule.reportsFailure(envelope, current.first)) {
                current.problem = "its body is one that 'error' marks as a failure";
                from = null;
            }
            if (from == null && (list == null || !list.meansNoMoreRows(current.status))) {
                result.end = list == null ? ProbeResult.End.COMPLETE : ProbeResult.End.TRUNCATED;
                result.laterStatus = list == null ? 0 : current.status;
                return result;
            }
            ListPage page = from == null
                    ? ListPage.withoutBody(asked, current.headers)
                    : parser.parse(new PageRequest(from, asked.body()), current.headers, current.first);
            if (page == null) {
                result.wrongShape = true;
                return result;
            }
            list = list == null
                    ? ListReader.first(
                            ListReader.Source.of(request.service(), envelope, List.of(), result.call), asked, page)
                    : list.then(page);
            result.hasAllKeys = hasAllKeys.getAsBoolean();
            result.add(page, result.hasAllKeys ? Continuation.END : list.continuation());
            if (result.end != ProbeResult.End.TRUNCATED) {
                return result;
            }
            asked = list.nextRequest();
        }
        return result;
    }

    /** Makes one call. Returns the target that responded with JSON, or null if none did. */
    private @Nullable String fetch(LookupProbe.Request request, ProbeResult into) {
        Service service = request.service();
        if (report.calls() >= options.maxProbes()) {
            report.ranOutOfCalls(file, options.maxProbes());
        }
        if (report.calls() >= options.maxProbes() || failures.hasGivenUpOn(service)) {
            into.skipped = true;
            return null;
        }
        report.countCalls(1);
        called.add(service.name());
        try {
            LookupProbe.Result reply = probe.send(request).await();
            into.status = reply.response().status();
            into.headers = reply.response().headers();
            if (into.status == 429) {
                into.skipped = true;
                failures.reportRateLimit(service);
            }
            if (!reply.response().isSuccess() || into.status == 204) {
                return null;
            }
            into.first = probe.json(reply).await();
            into.answeredAt = reply.target();
            return reply.target();
        } catch (Unanswered failure) {
            failures.reportNoResponse(service, failure, into);
        } catch (AuthFailure failure) {
            failures.reportAuthFailure(service, failure, into);
        } catch (Problem refused) {
            into.problem = refused.detail();
        } catch (Body.Unreadable unreadable) {
            into.problem = unreadable.from(service).detail();
        }
        return null;
    }

    /** Checks a token that only writes carry, since no lookup would show that it cannot be had. */
    void checkWriteToken(Service service) {
        AuthUse use = AuthUse.of(service);
        try {
            if (!use.lookups() && (use.steps() || use.undos())) {
                probe.checkToken(service).await();
            }
        } catch (AuthFailure failure) {
            report.fault(
                    file.at("services", service.name(), "auth"),
                    failure.detail(),
                    "correct 'auth', or mend the token's source");
        }
    }
}
