package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the headers and query parameters of a caller that lookups and write steps must carry to a service. */
final class ForwardedValues {
    private static final List<String> DEFAULT_HEADERS = List.of("Authorization", "Accept-Language");
    /** Headers that describe one message or connection, and would be wrong on any other. */
    private static final Pattern NOT_FORWARDED = Pattern.compile(
            "(?i)connection|transfer-encoding|upgrade|te|trailer|keep-alive|expect|host|accept|accept-encoding|range"
                    + "|digest|content-.*|if-.*|.*idempotency.*");

    private static final Pattern CSRF = Pattern.compile("(?i).*[cx]srf.*");
    private static final Pattern CSRF_IN_PROSE = Pattern.compile("(?i)\\bX-[\\w-]{0,20}[CX]SRF(?:[\\w-]{0,20}\\w)?");

    private ForwardedValues() {}

    /** Returns {@code forward-headers}, unless the default will do. */
    static Optional<Guess> headers(OpenApiDocument api) {
        Map<String, String> reasons = new LinkedHashMap<>();
        api.keysIn("header").forEach(name -> reasons.putIfAbsent(name, "its security schemes"));
        api.keysIn("cookie").forEach(name -> reasons.putIfAbsent("Cookie", "its security schemes"));
        for (Endpoint endpoint :
                api.operations.stream().filter(ForwardedValues::mayBeCalled).toList()) {
            endpoint.parameters("header").stream()
                    .filter(Parameter::isRequired)
                    .forEach(header -> reasons.putIfAbsent(header.name(), "the headers that it requires"));
            if (endpoint.parameters("cookie").stream().anyMatch(Parameter::isRequired)) {
                reasons.putIfAbsent("Cookie", "the cookies that it requires");
            }
        }
        csrf(api).forEach(name -> reasons.putIfAbsent(name, "the CSRF header that its writes need"));
        List<String> headers = new ArrayList<>(DEFAULT_HEADERS);
        Set<String> evidence = new LinkedHashSet<>();
        reasons.forEach((name, reason) -> {
            if (name.matches("[\\w.-]+")
                    && !NOT_FORWARDED.matcher(name).matches()
                    && headers.stream().noneMatch(name::equalsIgnoreCase)) {
                headers.add(name);
                evidence.add(reason);
            }
        });
        return evidence.isEmpty()
                ? Optional.empty()
                : Optional.of(new Guess(YamlQuoting.list(headers), String.join(", and ", evidence)));
    }

    /** Whether a lookup, a write step or an undo could call it, which rules out uploads and the like. */
    private static boolean mayBeCalled(Endpoint endpoint) {
        return endpoint.endsInKey()
                || endpoint.body.isObject()
                || endpoint.responseSchema.element().isObject();
    }

    /** The CSRF headers that the document names, or else Django's if it has Django's session cookie. */
    private static List<String> csrf(OpenApiDocument api) {
        Stream<String> declared = Stream.concat(
                api.keysIn("header").stream(),
                api.operations.stream()
                        .flatMap(endpoint -> endpoint.parameters("header").stream())
                        .map(Parameter::name));
        Stream<String> described = Stream.concat(api.securitySchemes().stream(), Stream.of(api.root.get("info")))
                .flatMap(node ->
                        CSRF_IN_PROSE.matcher(node.get("description").text()).results())
                .map(MatchResult::group);
        List<String> named = Stream.concat(declared, described)
                .filter(CSRF.asMatchPredicate())
                .toList();
        return named.isEmpty() && api.keysIn("cookie").contains("sessionid") ? List.of("X-CSRFToken") : named;
    }

    /** Returns {@code forward-query}: the API keys, and what most reads require, such as a tenant. */
    static Optional<Guess> query(OpenApiDocument api) {
        return api.forwardedQuery.isEmpty()
                ? Optional.empty()
                : Optional.of(new Guess(
                        YamlQuoting.list(api.forwardedQuery),
                        api.keysIn("query").containsAll(api.forwardedQuery)
                                ? "its security schemes"
                                : "most of its GETs require them"));
    }
}
