package dev.inlay.internal.cache;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.http.Freshness;
import dev.inlay.model.Resource;
import java.time.Duration;

/** Decides, from a resource's {@code cache} and a response's headers, what is stored and how long it may be used. */
public final class CacheRules {
    /** How long an expired entry is kept for the sake of its {@code ETag}. */
    private static final long REVALIDATABLE = Duration.ofMinutes(1).toNanos();

    private final Resource.Caching settings;
    private final long staleIfError;
    private final long staleWhileRevalidate;

    public CacheRules(Resource resource) {
        this.settings = requireNonNull(resource.cache());
        this.staleIfError = settings.staleIfError().toNanos();
        this.staleWhileRevalidate =
                CacheOptions.of(resource).staleWhileRevalidate().toNanos();
    }

    public boolean mayStore(Freshness freshness) {
        return settings.ignoreHeaders()
                || !(freshness.noStore()
                        || freshness.noCache()
                        || (freshness.isPrivate() && settings.shared())
                        || freshness.vary().contains("*"));
    }

    /** When a response that arrives now expires. */
    public long freshUntil(Freshness freshness, long now) {
        long ttl = settings.ttl().toNanos();
        return now + (settings.ignoreHeaders() ? ttl : Math.min(ttl, freshness.nanosLeft(settings.shared(), now)));
    }

    public CacheEntry.Lifetime lifetime(LookupResult found, long freshUntil) {
        long stale = mustRevalidate(found) ? 0 : Math.max(staleIfError, staleWhileRevalidate);
        long kept = found.etag() == null ? stale : Math.max(stale, REVALIDATABLE);
        return new CacheEntry.Lifetime(freshUntil, freshUntil + stale, freshUntil + kept);
    }

    /** Whether the resource ever serves an expired entry. */
    public boolean servesStale() {
        return staleIfError > 0 || staleWhileRevalidate > 0;
    }

    public boolean mayServeOnError(CacheEntry entry, long now) {
        return isWithin(staleIfError, entry, now);
    }

    public boolean mayServeWhileRevalidating(CacheEntry entry, long now) {
        return isWithin(staleWhileRevalidate, entry, now);
    }

    private boolean isWithin(long window, CacheEntry entry, long now) {
        return window > 0 && now - entry.freshUntil() < (mustRevalidate(entry.found()) ? 0 : window);
    }

    private boolean mustRevalidate(LookupResult found) {
        return !settings.ignoreHeaders() && requireNonNull(found.freshness()).mustRevalidate();
    }
}
