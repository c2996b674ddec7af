package dev.inlay.gateway.internal.learn;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.download.Downloader;
import dev.inlay.internal.http.UserAgent;
import dev.inlay.model.Query;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;

/**
 * Makes the live calls: only GETs, one at a time, to the allowed origins, and within the budget. A repeated call reuses
 * the first result. It blocks.
 */
final class Prober implements Responses, AutoCloseable {
    private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);
    private static final Set<Integer> TRANSIENT = Set.of(0, 502, 503, 504);
    private static final int MAX_REDIRECTS = 5;
    private static final int MAX_BYTES = 32 << 20;
    private static final int MAX_WAITS = 8;
    private static final int MAX_FAILURES = 6;
    private static final Duration TIMEOUT = Duration.ofSeconds(30);
    private static final Duration MAX_WAIT = Duration.ofHours(1);

    private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    private final Set<String> origins;
    private final Learner.Options options;
    private final Collection<String> warnings;
    private final Map<Address, Observation> results = new HashMap<>();
    private final Map<String, Query> requiredQueries = new HashMap<>();
    private final Map<String, Integer> failuresInARow = new HashMap<>();
    private final Set<String> abandoned = new HashSet<>();
    private int calls;

    Prober(Set<String> origins, Learner.Options options, Collection<String> warnings) {
        this.origins = origins;
        this.options = options;
        this.warnings = warnings;
    }

    boolean mayCall(String origin) {
        return origins.contains(origin);
    }

    int calls() {
        return calls;
    }

    /** Adds these parameters to every later call to an origin. */
    void require(String origin, Query query) {
        requiredQueries.merge(origin, query, Query::with);
    }

    @Override
    public Observation get(Address address) {
        Observation response = once(address);
        for (int hops = 0; hops < MAX_REDIRECTS && REDIRECTS.contains(response.status()); hops++) {
            String location = response.headers().get("Location");
            Address next = location == null ? null : response.address().resolve(location);
            if (next == null || !mayCall(next.origin()) || next.isAction()) {
                break;
            }
            response = once(next);
        }
        return response;
    }

    private Observation once(Address address) {
        Query required = requiredQueries.getOrDefault(address.origin(), Query.NONE);
        return results.computeIfAbsent(address.withQuery(required.with(address.query())), this::withRetries);
    }

    private Observation withRetries(Address address) {
        Observation response = send(address);
        if (TRANSIENT.contains(response.status())) {
            Observation again = send(address);
            response = again.isUnknown() && again.problem().isEmpty() ? response : again;
        }
        for (int waits = 0; response.status() == 429; waits++) {
            Duration wait = retryAfter(response, waits);
            if (waits == MAX_WAITS || wait.compareTo(MAX_WAIT) > 0) {
                abandon(address, "keeps answering 429");
                return Observation.unknown(address, "it keeps answering 429");
            }
            if (calls < options.maxCalls()) {
                options.progress().accept(address.origin() + " answered 429; waiting " + wait.toSeconds() + "s");
                options.pause().accept(wait);
            }
            response = send(address);
        }
        // A token that has run out says nothing about the parameter that was tried.
        if (response.status() == 401) {
            warnings.add(address.origin() + " answered 401 to some calls, so the draft may lack what they would show");
            return Observation.unknown(address, UrlSources.refusal(response));
        }
        return TRANSIENT.contains(response.status()) && !response.isUnknown()
                ? Observation.unknown(address, "it answered " + response.status())
                : response;
    }

    /** Without a usable header, the wait doubles each time. */
    private static Duration retryAfter(Observation response, int waits) {
        String header =
                requireNonNullElse(response.headers().get("Retry-After"), "").strip();
        if (header.matches("\\d{1,12}")) {
            return Duration.ofSeconds(Long.parseLong(header));
        }
        try {
            Instant until = ZonedDateTime.parse(header, DateTimeFormatter.RFC_1123_DATE_TIME)
                    .toInstant();
            return Duration.ofSeconds(
                    Math.max(0, Duration.between(Instant.now(), until).toSeconds()) + 1);
        } catch (DateTimeParseException noDate) {
            return Duration.ofSeconds(1L << waits);
        }
    }

    private Observation send(Address address) {
        if (!mayCall(address.origin()) || abandoned.contains(address.origin())) {
            return Observation.unknown(address, "");
        }
        if (calls >= options.maxCalls()) {
            warnings.add("--max-calls (" + options.maxCalls()
                    + ") was reached, so the draft has only what was proved by then; raise it to learn more");
            return Observation.unknown(address, "");
        }
        calls++;
        Observation response = download(address);
        if (!TRANSIENT.contains(response.status())) {
            failuresInARow.remove(address.origin());
        } else if (failuresInARow.merge(address.origin(), 1, Integer::sum) == MAX_FAILURES) {
            abandon(address, "failed " + MAX_FAILURES + " calls in a row");
        }
        return response;
    }

    private Observation download(Address address) {
        MultiMap headers = UserAgent.addTo(MultiMap.caseInsensitiveMultiMap().addAll(options.headers()));
        if (!headers.contains("Accept")) {
            headers.set("Accept", "application/json");
        }
        try {
            return new Downloader(vertx, MAX_BYTES, TIMEOUT)
                    .getOnce(uri(address), headers)
                    .map(response -> Observation.of(address, response.status(), response.headers(), response.body()))
                    .otherwise(failure -> Observation.unknown(address, explain(failure)))
                    .await();
        } catch (IllegalArgumentException invalid) {
            return Observation.unknown(address, "it is no valid URL");
        }
    }

    /** A URI allows brackets in its query, but not in its path. */
    private static URI uri(Address address) {
        String path = address.path().replace("[", "%5B").replace("]", "%5D");
        return URI.create(address.origin() + address.query().on(path));
    }

    /** The failure's own message is left out, since it may repeat the URL's query. */
    private static String explain(Throwable failure) {
        if (failure instanceof TimeoutException) {
            return "it gave no response within " + TIMEOUT.toSeconds() + " seconds";
        }
        if (failure instanceof Downloader.TooLarge) {
            return "its response is larger than 32MB";
        }
        if (failure instanceof SSLException) {
            return "the TLS handshake failed; is its certificate one that Java trusts?";
        }
        boolean unreachable = failure instanceof ConnectException
                || failure instanceof NoRouteToHostException
                || failure instanceof UnknownHostException;
        return unreachable ? "no connection to its host" : "the connection ended before a whole response";
    }

    private void abandon(Address address, String why) {
        abandoned.add(address.origin());
        warnings.add(address.origin() + " " + why + ", so the draft has only what was proved by then");
    }

    @Override
    public void close() {
        vertx.close().await();
    }
}
