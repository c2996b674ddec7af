package dev.inlay.internal.resolve;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.http.Freshness;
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

/** Combines the freshness, {@code Vary} and failures of all upstream responses into the composed response's headers. */
public final class ResponseMetadata {
    private static final long SECOND = 1_000_000_000L;

    private final Set<String> vary = new LinkedHashSet<>();
    private final Map<String, Integer> omitted = new LinkedHashMap<>();
    private final Set<String> stale = new LinkedHashSet<>();
    private final long origin;
    private long expires = Long.MAX_VALUE;
    private long expiresShared = Long.MAX_VALUE;
    private boolean statesShared;
    private boolean noStore;
    private boolean noCache;
    private boolean isPrivate;
    private boolean isPublic = true;
    private boolean mustRevalidate;
    private long bytes;

    /** Starts at this moment, with no part. */
    public ResponseMetadata(long now) {
        this.origin = now;
    }

    public void add(Freshness part) {
        noStore |= part.noStore();
        noCache |= part.noCache() || part.maxAge() < 0;
        isPrivate |= part.isPrivate();
        isPublic &= part.isPublic();
        mustRevalidate |= part.mustRevalidate();
        statesShared |= part.sharedMaxAge() >= 0;
        if (part.maxAge() >= 0) {
            expires = Math.min(expires, part.bornAt() - origin + part.maxAge() * SECOND);
            expiresShared = Math.min(expiresShared, part.bornAt() - origin + part.forShared() * SECOND);
        }
        if (!part.vary().isEmpty()) {
            vary.addAll(part.vary());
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
            noCache = true;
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
        headers.set(HttpHeaders.CACHE_CONTROL, cacheControl(now - origin));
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

    private String cacheControl(long elapsed) {
        if (noStore || !omitted.isEmpty()) {
            return isPrivate && omitted.isEmpty() ? "private, no-store" : "no-store";
        }
        StringJoiner directives = new StringJoiner(", ");
        if (isPrivate || isPublic) {
            directives.add(isPrivate ? "private" : "public");
        }
        if (noCache) {
            return directives.add("no-cache").toString();
        }
        directives.add("max-age=" + secondsLeft(expires, elapsed));
        if (statesShared && !isPrivate) {
            directives.add("s-maxage=" + secondsLeft(expiresShared, elapsed));
        }
        return (mustRevalidate ? directives.add("must-revalidate") : directives).toString();
    }

    private static long secondsLeft(long until, long elapsed) {
        return Math.max(0, -Math.floorDiv(elapsed - until, SECOND));
    }
}
