package dev.inlay.internal.load;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.http.Freshness;
import dev.inlay.internal.http.LinkHeader;
import dev.inlay.internal.paging.PageStyle;
import dev.inlay.internal.paging.Total;
import dev.inlay.internal.upstream.UpstreamResponse;
import dev.inlay.model.Lookup;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import org.jspecify.annotations.Nullable;

/**
 * The conditional side of one fetch for the cache: it sends an expired entry's {@code ETag}, turns a 304 into that
 * entry renewed, and notes the {@code ETag} of a new response. A tag describes one response, so it counts only where a
 * single GET makes up one key's whole result.
 */
final class Revalidation {
    private static final int MAX_ETAG_LENGTH = 1024;

    private final boolean applies;
    private final @Nullable LookupResult expired;
    private int requests;
    private @Nullable String etag;

    private Revalidation(boolean applies, @Nullable LookupResult expired) {
        this.applies = applies;
        this.expired = expired;
    }

    static Revalidation none() {
        return new Revalidation(false, null);
    }

    /** An {@code ETag} covers a body, so it cannot vouch for a list whose end is told by a header. */
    static boolean suits(Lookup lookup) {
        boolean endsByHeader = Total.of(lookup.envelope()).header() != null
                || PageStyle.of(lookup.envelope()) instanceof PageStyle.HeaderCursor;
        return lookup.method().equals("GET") && (lookup.one() || !endsByHeader);
    }

    /** For a GET of one key. {@code expired} is the caller's entry for it, if there is one with an {@code ETag}. */
    static Revalidation of(@Nullable LookupResult expired) {
        return new Revalidation(true, expired);
    }

    /** Adds the condition to the headers of the fetch's first request. */
    MultiMap addTo(MultiMap headers) {
        return ++requests == 1 && expired != null
                ? headers.set(HttpHeaders.IF_NONE_MATCH, requireNonNull(expired.etag()))
                : headers;
    }

    /** Notes a response, and returns the renewed entry if the response says that it is unchanged. */
    @Nullable
    LookupResult renewedBy(UpstreamResponse response, long now) {
        if (!applies || requests > 1) {
            return null;
        }
        String tag = response.headers().get(HttpHeaders.ETAG);
        if (response.status() == 304 && expired != null) {
            Freshness freshness = requireNonNull(expired.freshness()).updatedBy(response.headers(), now);
            etag = expired.etag();
            return LookupResult.of(expired.rows(), freshness);
        }
        etag = response.status() == 200 && tag != null && !tag.isBlank() && tag.length() <= MAX_ETAG_LENGTH
                ? tag
                : null;
        return null;
    }

    /** Whether a 304 shows that an unchanged page now has a successor, so that the whole list must be read again. */
    static boolean hasGrown(UpstreamResponse notModified) {
        return LinkHeader.next(notModified.headers()) != null;
    }

    /** Returns the fetch's result with the {@code ETag} that vouches for all of it, if there is one. */
    LookupResult tag(LookupResult found) {
        return etag == null || requests > 1 ? found : found.withEtag(etag);
    }
}
