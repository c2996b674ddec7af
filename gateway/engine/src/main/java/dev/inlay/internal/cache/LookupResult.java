package dev.inlay.internal.cache;

import dev.inlay.internal.http.Freshness;
import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.json.Json;
import dev.inlay.spi.Problem;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What a lookup gave for one key.
 *
 * @param freshness null where no call stands behind it
 * @param failure why it failed, as the caller would be told
 * @param exhausted whether the failure is one of the gateway's own limits
 * @param absence the service's own 404 or 410
 * @param stale whether it is an expired entry
 * @param etag the validator of the one response that it came from
 */
public record LookupResult(
        List<Json> rows,
        @Nullable Freshness freshness,
        @Nullable Problem failure,
        boolean exhausted,
        @Nullable Problem absence,
        boolean stale,
        @Nullable String etag) {
    /** The result for a key that no call can ask for. */
    public static final LookupResult NOTHING = new LookupResult(List.of(), null, null, false, null, false, null);

    public static LookupResult of(List<Json> rows, Freshness freshness) {
        return new LookupResult(rows, freshness, null, false, null, false, null);
    }

    public static LookupResult failed(Problem failure) {
        return new LookupResult(List.of(), null, failure, false, null, false, null);
    }

    public static LookupResult failed(LimitExceeded limit) {
        return new LookupResult(List.of(), null, limit.problem(), true, null, false, null);
    }

    public static LookupResult absent(Problem absence, Freshness freshness) {
        return new LookupResult(List.of(), freshness, null, false, absence, false, null);
    }

    public LookupResult asStale() {
        return new LookupResult(rows, freshness, null, false, null, true, etag);
    }

    public LookupResult withEtag(@Nullable String validator) {
        return new LookupResult(rows, freshness, failure, exhausted, absence, stale, validator);
    }

    /** With copies of its rows that do not keep a whole body in memory. */
    public LookupResult compact() {
        return compact(Json::compact);
    }

    /** The same, with copies that the function makes or has made before. */
    public LookupResult compact(UnaryOperator<Json> copy) {
        return new LookupResult(rows.stream().map(copy).toList(), freshness, failure, exhausted, absence, stale, etag);
    }
}
