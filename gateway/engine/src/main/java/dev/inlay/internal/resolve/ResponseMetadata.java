package dev.inlay.internal.resolve;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.http.Freshness;
import dev.inlay.internal.http.Headers;
import dev.inlay.json.Json;
import dev.inlay.model.Percent;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Combines the freshness, {@code Vary} and failures of all upstream responses into the composed response's headers. */
public final class ResponseMetadata {
    private final Set<String> vary = new LinkedHashSet<>();
    private final Map<String, Integer> omitted = new LinkedHashMap<>();
    private final Set<String> stale = new LinkedHashSet<>();
    private final boolean authorized;
    private @Nullable Freshness freshness;
    private @Nullable Freshness lastPart;
    private boolean isPrivate;
    private boolean mayStateShared = true;
    private long bytes;

    /** Starts with no part, for a request with these headers. */
    public ResponseMetadata(MultiMap requestHeaders) {
        this.authorized = requestHeaders.contains(HttpHeaders.AUTHORIZATION);
    }

    /**
     * Adds the forwarded response, or a further page of it. Only these can let a shared cache keep the response to a
     * request with {@code Authorization} (RFC 9111, 3.5), which {@code proxy-revalidate} does not.
     */
    public void addForwarded(MultiMap headers, long now) {
        Freshness part = Freshness.of(headers, now);
        boolean shareable = part.isPublic() || part.sharedMaxAge() >= 0;
        mayStateShared &= shareable;
        isPrivate |=
                authorized && !shareable && !Headers.hasToken(headers, HttpHeaders.CACHE_CONTROL, "must-revalidate");
        add(part);
    }

    private void add(Freshness part) {
        // The entities of one batch follow one another, and share their freshness.
        if (part != lastPart) {
            lastPart = part;
            freshness = freshness == null ? part : freshness.and(part);
            if (!part.vary().isEmpty()) {
                vary.addAll(part.vary());
            }
        }
    }

    /** Notes that the response depends on what a service is forwarded. */
    public void addForwarding(Service service, boolean personal) {
        isPrivate |= personal;
        service.forwardHeaders().forEach(name -> vary.add(name.toLowerCase(Locale.ROOT)));
    }

    void add(Resource resource, LookupResult found) {
        if (found.freshness() != null) {
            add(found.freshness());
        }
        if (found.stale()) {
            stale.add(resource.name());
        }
    }

    void addEntity(Json entity) {
        bytes += entity.length() + 48;
    }

    /** Notes that entities were left out. A failure says more than a 404. */
    void omit(Resource resource, int status) {
        omitted.merge(resource.name(), status, (first, second) -> first == 404 ? second : first);
    }

    /** About how many bytes the entities take, if each is written once. */
    public long bytes() {
        return bytes;
    }

    public void varyBy(String header) {
        vary.add(header);
    }

    public void writeHeaders(MultiMap headers, long now) {
        headers.set(HttpHeaders.CACHE_CONTROL, cacheControl(requireNonNull(freshness, "nothing was forwarded"), now));
        if (!vary.isEmpty()) {
            headers.add(HttpHeaders.VARY, vary.contains("*") ? "*" : String.join(", ", vary));
        }
        if (!omitted.isEmpty()) {
            headers.add(
                    "Inlay-Partial",
                    omitted.entrySet().stream()
                            .map(each -> Percent.encode(each.getKey()) + "=" + each.getValue())
                            .collect(Collectors.joining(", ")));
        }
        if (!stale.isEmpty()) {
            headers.add("Inlay-Stale", stale.stream().map(Percent::encode).collect(Collectors.joining(", ")));
        }
    }

    private String cacheControl(Freshness all, long now) {
        boolean personal = isPrivate || all.isPrivate();
        if (all.noStore() || !omitted.isEmpty()) {
            return personal && omitted.isEmpty() ? "private, no-store" : "no-store";
        }
        StringJoiner directives = new StringJoiner(", ");
        if (personal || all.isPublic()) {
            directives.add(personal ? "private" : "public");
        }
        if (all.noCache() || all.maxAge() < 0 || !stale.isEmpty()) {
            return directives.add("no-cache").toString();
        }
        long seconds = all.secondsLeft(false, now);
        if (personal || all.sharedMaxAge() < 0) {
            directives.add("max-age=" + seconds);
        } else if (mayStateShared) {
            directives.add("max-age=" + seconds).add("s-maxage=" + all.secondsLeft(true, now));
        } else {
            // Some caches take s-maxage as leave to store, which a lookup cannot give.
            directives.add("max-age=" + Math.min(seconds, all.secondsLeft(true, now)));
        }
        return (all.mustRevalidate() ? directives.add("must-revalidate") : directives).toString();
    }
}
