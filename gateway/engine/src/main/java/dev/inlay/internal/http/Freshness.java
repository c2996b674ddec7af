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
 * What one response's headers say about keeping it.
 *
 * @param maxAge seconds; -1 where it states none
 * @param sharedMaxAge seconds for a shared cache; -1 where it states none of its own
 * @param bornAt when it was made, on the clock of {@link Clock}: when it came, less its {@code Age}
 * @param vary the headers that it varies by, in lower case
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
        List<String> vary) {
    private static final long SECOND = 1_000_000_000L;
    private static final long FOREVER = Integer.MAX_VALUE;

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

    /** The strictest of two parts of one whole. */
    public Freshness and(Freshness other) {
        long born = bornAt - other.bornAt > 0 ? bornAt : other.bornAt;
        boolean statesShared = sharedMaxAge >= 0 || other.sharedMaxAge >= 0;
        return new Freshness(
                noStore || other.noStore,
                noCache || other.noCache,
                isPrivate || other.isPrivate,
                isPublic && other.isPublic,
                mustRevalidate || other.mustRevalidate,
                least(left(maxAge, born), other.left(other.maxAge, born)),
                statesShared ? least(left(forShared(), born), other.left(other.forShared(), born)) : -1,
                born,
                vary.containsAll(other.vary)
                        ? vary
                        : Stream.concat(vary.stream(), other.vary.stream())
                                .distinct()
                                .toList());
    }

    /** Nanoseconds for which a cache may still use it; as good as forever where it states nothing. */
    public long nanosLeft(boolean shared, long now) {
        long seconds = shared ? least(maxAge, sharedMaxAge) : maxAge;
        return seconds < 0 ? FOREVER * SECOND : seconds * SECOND - (now - bornAt);
    }

    /** What is left at some moment of a lifetime, in whole seconds; -1 stays -1. */
    private long left(long lifetime, long at) {
        return lifetime < 0 ? -1 : Math.max(0, lifetime - (at - bornAt) / SECOND);
    }

    /** The lifetime in a shared cache. */
    public long forShared() {
        return sharedMaxAge >= 0 ? sharedMaxAge : maxAge;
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
