package dev.inlay.gateway.internal.doctor;

import dev.inlay.internal.config.KeyLines;
import dev.inlay.internal.upstream.AuthFailure;
import dev.inlay.model.AuthUse;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import dev.inlay.spi.Unanswered;
import io.vertx.core.MultiMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Reports the calls that a service failed or refused, and decides when the doctor leaves that service alone. */
final class ServiceFailures {
    private static final int MAX_TIMEOUTS = 3;

    private final KeyLines file;
    private final Report report;
    private final MultiMap callerHeaders;
    private final Map<String, Integer> timeouts = new HashMap<>();
    private final Set<String> abandonedServices = new HashSet<>();

    ServiceFailures(KeyLines file, Report report, MultiMap callerHeaders) {
        this.file = file;
        this.report = report;
        this.callerHeaders = callerHeaders;
    }

    boolean hasGivenUpOn(Service service) {
        return abandonedServices.contains(service.name());
    }

    /** Leaves a service alone from now on, since it has answered 429. */
    void reportRateLimit(Service service) {
        abandonedServices.add(service.name());
        report.unchecked(
                file.at("services", service.name()),
                "the rest of '" + service + "', since it answered 429",
                "try again later");
    }

    void reportNoResponse(Service service, Unanswered failure, ProbeResult into) {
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

    void reportAuthFailure(Service service, AuthFailure failure, ProbeResult into) {
        String key = AuthUse.of(service).lookups() ? "auth" : "headers";
        into.problem = failure.detail();
        giveUp(into);
        report.fault(
                file.at("services", service.name(), key),
                failure.detail() + ", so the rest of it is not checked",
                "correct '" + key + "'" + (failure.refused() ? "" : ", or mend the token's source"));
    }

    private void giveUp(ProbeResult result) {
        abandonedServices.add(result.service.name());
        result.skipped = true;
    }

    /** Reports why a lookup got no usable response. */
    void reportLookup(ConfigLocation location, Resource resource, ProbeResult result) {
        Service service = result.service;
        String text = location.name() + ": " + result.outcome();
        List<String> withheld = callerHeaders.names().stream()
                .filter(name -> service.forwardHeaders().stream().noneMatch(name::equalsIgnoreCase))
                .toList();
        if (result.skipped) {
            report.unchecked(location.lines(), location.name() + " was not called", "");
        } else if (result.status != 401 && result.status != 403) {
            boolean slow = result.status == 0 && timeouts.containsKey(service.name());
            report.fault(
                    location.lines(),
                    text,
                    slow ? "raise the service's 'timeout'" : "correct its URL, or mend the service");
        } else if (AuthUse.of(service).lookups()) {
            report.fault(file.at("services", service.name(), "auth"), text, "let the gateway's token read it");
        } else if (!withheld.isEmpty()) {
            report.fault(
                    file.at("services", service.name(), "forward-headers"),
                    text + ", and lookups do not carry " + String.join(", ", withheld),
                    "set 'forward-headers: "
                            + Stream.concat(service.forwardHeaders().stream(), withheld.stream())
                                    .toList() + "', if the service needs that");
        } else if (resource.cache() != null
                && resource.cache().shared()
                && Stream.of("Authorization", "Cookie").anyMatch(callerHeaders::contains)) {
            report.fault(
                    file.at("resources", resource.name(), "cache", "scope"),
                    text + ", and a shared cache leaves out the caller's credentials",
                    "remove 'scope: shared'");
        } else {
            report.unchecked(location.lines(), text, credentialsAdvice());
        }
    }

    String credentialsAdvice() {
        return callerHeaders.isEmpty() ? "give credentials with -H 'Name: value'" : "give credentials that may read it";
    }
}
