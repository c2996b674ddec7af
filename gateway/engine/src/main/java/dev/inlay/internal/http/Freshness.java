package dev.inlay.internal.http;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.limits.Clock;
import io.netty.handler.codec.DateFormatter;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the headers of a response, or of all the parts of one, say about keeping it.
 *
 * @param maxAge seconds; -1 where any part states none
 * @param sharedMaxAge seconds for a shared cache; -1 where it states none of its own
 * @param bornAt when it was made, on the clock of {@link Clock}: when it came, less its {@code Age}
 * @param vary the headers that it varies by, in lower case
 * @param leastMaxAge the least of the lifetimes that the parts do state; -1 where none does
 */
public record Freshness(
        boolean noStore,
        boolean noCache,
        boolean isPrivate,
        boolean isPublic,
        boolean mustRevalidate,
        long maxAge,
        long sharedMaxAge,
        long bornAt,
        List<String> vary,
        long leastMaxAge) {
    private static final long SECOND = 1_000_000_000L;
    private static final long FOREVER = Integer.MAX_VALUE;

    /** The freshness of a single response. */
    public Freshness(
            boolean noStore,
            boolean noCache,
            boolean isPrivate,
            boolean isPublic,
            boolean mustRevalidate,
            long maxAge,
            long sharedMaxAge,
            long bornAt,
            List<String> vary) {
        this(noStore, noCache, isPrivate, isPublic, mustRevalidate, maxAge, sharedMaxAge, bornAt, vary, maxAge);
    }

    public static Freshness of(MultiMap headers, long now) {
        List<String> directives = Headers.tokens(Headers.joined(headers, HttpHeaders.CACHE_CONTROL));
        long maxAge = seconds(directives, "max-age=");
        String expires = headers.get(HttpHeaders.EXPIRES);
        if (maxAge < 0 && expires != null) {
            maxAge = lifetime(expires, headers.get(HttpHeaders.DATE));
        }
        String age = headers.get(HttpHeaders.AGE);
        return new Freshness(
                has(directives, "no-store"),
                has(directives, "no-cache"),
                has(directives, "private"),
                has(directives, "public"),
                has(directives, "must-revalidate") || has(directives, "proxy-revalidate"),
                maxAge,
                seconds(directives, "s-maxage="),
                now - (age == null ? 0 : seconds(age)) * SECOND,
                Headers.tokens(Headers.joined(headers, HttpHeaders.VARY)));
    }

    /** What holds after a 304 with these headers. Those that it lacks stay as they were (RFC 9111, 4.3.4). */
    public Freshness updatedBy(MultiMap headers, long now) {
        Freshness update = of(headers, now);
        Freshness rules = headers.contains(HttpHeaders.CACHE_CONTROL) ? update : this;
        return new Freshness(
                rules.noStore,
                rules.noCache,
                rules.isPrivate,
                rules.isPublic,
                rules.mustRevalidate,
                update.maxAge >= 0 ? update.maxAge : rules.maxAge,
                rules.sharedMaxAge,
                update.bornAt,
                update.vary.isEmpty() ? vary : update.vary);
    }

    /** The strictest of two parts of one whole: of a lookup's pages, or of all that a response is composed from. */
    public Freshness and(Freshness other) {
        // Lifetimes are counted from the part that expires first, so that its end is not rounded.
        long born = nanosLeft(false, bornAt) <= other.nanosLeft(false, bornAt) ? bornAt : other.bornAt;
        long lifetime = least(left(leastMaxAge, born), other.left(other.leastMaxAge, born));
        boolean statesShared = sharedMaxAge >= 0 || other.sharedMaxAge >= 0;
        return new Freshness(
                noStore || other.noStore,
                noCache || other.noCache,
                isPrivate || other.isPrivate,
                isPublic && other.isPublic,
                mustRevalidate || other.mustRevalidate,
                maxAge < 0 || other.maxAge < 0 ? -1 : lifetime,
                statesShared ? least(left(forShared(), born), other.left(other.forShared(), born)) : -1,
                born,
                vary.containsAll(other.vary)
                        ? vary
                        : Stream.concat(vary.stream(), other.vary.stream())
                                .distinct()
                                .toList(),
                lifetime);
    }

    /** Nanoseconds for which a cache may still use it; as good as forever where it states nothing. */
    public long nanosLeft(boolean shared, long now) {
        long seconds = shared ? least(leastMaxAge, sharedMaxAge) : leastMaxAge;
        return seconds < 0 ? FOREVER * SECOND : seconds * SECOND - (now - bornAt);
    }

    /** The value of {@code max-age} or {@code s-maxage} at some moment, for a response that states a lifetime. */
    public long secondsLeft(boolean shared, long now) {
        return Math.max(0, (shared ? forShared() : leastMaxAge) - Math.floorDiv(now - bornAt, SECOND));
    }

    /** A lifetime as counted from another moment, rounded down to whole seconds; -1 stays -1. */
    private long left(long lifetime, long from) {
        return lifetime < 0 ? -1 : Math.max(0, lifetime + Math.floorDiv(bornAt - from, SECOND));
    }

    /** The lifetime in a shared cache. */
    private long forShared() {
        return sharedMaxAge >= 0 ? sharedMaxAge : leastMaxAge;
    }

    private static long least(long a, long b) {
        return a < 0 || b < 0 ? Math.max(a, b) : Math.min(a, b);
    }

    private static boolean has(List<String> directives, String name) {
        for (String directive : directives) {
            if (directive.startsWith(name)) {
                return true;
            }
        }
        return false;
    }

    private static long seconds(List<String> directives, String name) {
        long least = -1;
        for (String directive : directives) {
            least = directive.startsWith(name) ? least(least, seconds(directive.substring(name.length()))) : least;
        }
        return least;
    }

    /** A value that cannot be read is no time at all (RFC 9111, 4.2.1). */
    private static long seconds(String text) {
        String digits = text.replace("\"", "").strip();
        if (digits.isEmpty() || !digits.chars().allMatch(c -> c >= '0' && c <= '9')) {
            return 0;
        }
        return digits.length() > 10 ? FOREVER : Math.min(Long.parseLong(digits), FOREVER);
    }

    private static long lifetime(String expires, @Nullable String date) {
        Instant end = instant(expires);
        Instant start = requireNonNullElse(date == null ? null : instant(date), Instant.now());
        return end == null
                ? 0
                : Math.min(Math.max(0, Duration.between(start, end).toSeconds()), FOREVER);
    }

    private static @Nullable Instant instant(String httpDate) {
        Date date = DateFormatter.parseHttpDate(httpDate);
        return date == null ? null : date.toInstant();
    }
}
