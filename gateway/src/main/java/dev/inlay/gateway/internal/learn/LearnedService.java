package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.internal.http.Headers;
import dev.inlay.json.JsonPath;
import dev.inlay.model.BaseUrl;
import dev.inlay.model.Envelope;
import dev.inlay.model.Service;
import io.vertx.core.http.HttpHeaders;
import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One origin, which becomes a service of the draft. */
final class LearnedService {
    final String origin;
    final String name;
    /** Other origins by which it names itself in the links to its next pages. */
    final Set<String> aliases = new LinkedHashSet<>();

    final Set<String> forwardHeaders = new LinkedHashSet<>();
    final Set<String> forwardQuery = new LinkedHashSet<>();
    /** The query parameters that a recording shows it to have. */
    final Set<String> ownParameters = new HashSet<>();
    /** The forms of filter that it has obeyed, which are tried first on its other lists. */
    final Set<String> provedForms = new HashSet<>();
    /** How many searches for a filter have tried even the rare forms in vain. */
    int failedSearches;
    /** Why the gateway would embed nothing in its responses without {@code compose: always}; empty if it would. */
    String composeReason = "";

    LearnedService(String origin, Collection<String> takenNames) {
        this.origin = origin;
        this.name = NameWords.unique(nameOf(origin), takenNames);
    }

    /** A host's most telling label, or its port where the host is an IP address or this machine. */
    private static String nameOf(String origin) {
        BaseUrl url = baseUrl(origin);
        if (url.host().matches("localhost|[\\d.]+|.*:.*")) {
            return "service_" + url.port();
        }
        return NameWords.name(
                NameWords.of(
                        url.host().replaceFirst("^(api|www)\\.(?=.*\\.)", "").replaceFirst("\\..*", "")),
                "service");
    }

    private static BaseUrl baseUrl(String origin) {
        boolean secure = origin.startsWith("https");
        String authority = origin.substring(origin.indexOf("//") + 2);
        String host = authority.replaceFirst(":\\d{1,5}$", "");
        int port =
                host.equals(authority) ? (secure ? 443 : 80) : Integer.parseInt(authority.substring(host.length() + 1));
        return new BaseUrl(secure, host, port, "");
    }

    /** The service as the engine's list reader needs it, which uses only its name and URLs. */
    Service model() {
        return new Service(
                name,
                List.of(baseUrl(origin)),
                aliases.stream().map(LearnedService::baseUrl).toList(),
                false,
                Duration.ZERO,
                1,
                0,
                1,
                Duration.ZERO,
                List.of(),
                List.of(),
                Map.of(),
                Map.of(),
                null,
                Envelope.BARE,
                new Service.Writing(JsonPath.ROOT, Set.of(), false, Map.of()));
    }

    void noteHeaders(Observation response) {
        if (response.isSuccessful() && !Headers.isJson(response.headers())) {
            composeReason = "it sends JSON under another Content-Type";
        } else if (response.isSuccessful()
                && Headers.hasToken(response.headers(), HttpHeaders.CACHE_CONTROL, "no-transform")) {
            composeReason = "its responses say no-transform";
        }
    }

    boolean isAt(Address address) {
        return origin.equals(address.origin()) || aliases.contains(address.origin());
    }
}
