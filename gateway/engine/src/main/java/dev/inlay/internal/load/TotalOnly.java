package dev.inlay.internal.load;

import dev.inlay.internal.paging.ListPage;
import dev.inlay.internal.paging.Total;
import dev.inlay.json.Json;
import dev.inlay.model.Lookup;
import dev.inlay.model.Service;
import dev.inlay.spi.Problem;
import io.vertx.core.MultiMap;
import java.util.List;

/**
 * Marks a lookup that reads one page for its {@code total}. A key's result is one row, which is that number, so it is
 * shared and cached as any other result is.
 *
 * @param zeroIfAbsent whether a 404 means that the key has no rows, as it does for the {@code find} that is counted
 */
public record TotalOnly(boolean zeroIfAbsent) {
    /** Returns the count in a key's result. */
    public static long count(List<Json> rows) {
        return rows.isEmpty() ? 0 : Long.parseLong(rows.get(0).text());
    }

    /** Returns a key's result. It throws a {@link Problem} if the response has no total. */
    static List<Json> read(Service service, Lookup lookup, MultiMap headers, Json body) {
        long total = Total.of(lookup.envelope()).in(headers, body);
        if (total == Total.UNKNOWN) {
            throw wrong(service, lookup, "no number at 'total'");
        }
        return List.of(Json.parse(Long.toString(total)));
    }

    /** A service that ignores the key's parameter gives the total of all its rows. A row of another key shows that. */
    static void checkRows(Service service, Lookup lookup, ListPage page, List<Json> matched) {
        long withKey = page.rows().rows().stream()
                .filter(row -> lookup.fields().stream().allMatch(field -> field.get(row) != null))
                .count();
        if (withKey > matched.size()) {
            throw wrong(service, lookup, "rows of another key, so its 'total' is not that key's");
        }
    }

    private static Problem wrong(Service service, Lookup lookup, String what) {
        return new Problem(
                502, "The service '" + service + "' answered the 'count' of '" + lookup.resource() + "' with " + what);
    }
}
