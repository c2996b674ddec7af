package dev.inlay.gateway.internal.doctor;

import dev.inlay.internal.config.KeyLines;
import dev.inlay.internal.http.Freshness;
import dev.inlay.model.Resource;
import java.time.Duration;

/** Checks that a response's caching headers agree with the resource's {@code cache} settings. */
record CacheCheck(KeyLines file, Report report) {
    void run(Resource resource, ConfigLocation location, ProbeResult result) {
        Resource.Caching cache = resource.cache();
        if (cache == null) {
            return;
        }
        KeyLines at = file.at("resources", resource.name(), "cache");
        Freshness freshness = Freshness.of(result.headers, 0);
        String what = location.name() + ": " + result.call + " says ";
        String override = "set 'ignore-headers: true' if that is safe, or remove 'cache'";
        Duration left = Duration.ofNanos(freshness.nanosLeft(cache.shared(), 0));
        if (freshness.isPrivate() && cache.shared()) {
            String text = what + "private, so "
                    + (cache.ignoreHeaders() ? "one caller's answer may reach others" : "a shared cache keeps nothing");
            if (cache.ignoreHeaders()) {
                report.warning(at.at("scope"), text, "remove 'scope: shared'");
            } else {
                report.fault(at.at("scope"), text, "remove 'scope: shared'");
            }
        }
        if (cache.ignoreHeaders()) {
            return;
        }
        if (freshness.noStore() || freshness.noCache() || freshness.vary().contains("*")) {
            report.fault(
                    at,
                    what + (freshness.noStore() ? "no-store" : freshness.noCache() ? "no-cache" : "Vary: *")
                            + ", so the cache keeps nothing",
                    override);
        } else if (left.isZero() || left.isNegative()) {
            report.fault(at, what + "that it is stale at once, so the cache serves nothing", override);
        } else if (left.compareTo(cache.ttl()) < 0) {
            report.warning(
                    at.at("ttl"),
                    what + "that it is fresh for " + left.toSeconds() + "s, which wins over 'ttl'",
                    "lower 'ttl', or set 'ignore-headers: true' if that is safe");
        }
        if (freshness.mustRevalidate() && !cache.staleIfError().isZero()) {
            report.warning(
                    at.at("stale-if-error"),
                    what + "must-revalidate, so no stale entry is ever used",
                    "remove 'stale-if-error', or set 'ignore-headers: true' if that is safe");
        }
    }
}
