package dev.inlay.select.internal.run;

import dev.inlay.select.internal.plan.SelectLevel;
import dev.inlay.spi.Request;
import java.util.Set;

/**
 * What one request asks of its top-level rows, by its query, its headers and its route's options together.
 *
 * @param range the rows that {@code offset}, {@code limit} and {@code Range} leave
 * @param wholeList whether the service sends its whole list, with no parameter of the caller's that might page it
 * @param skipped how many of the first rows the service was asked to leave out
 * @param unwrap the option of that name
 * @param leftToService the option {@code leave}
 */
record SelectRequest(
        Request http,
        Preferences preferences,
        RowRange range,
        boolean wholeList,
        long skipped,
        boolean unwrap,
        Set<String> leftToService) {
    static SelectRequest of(
            Request http, SelectLevel level, boolean wholeList, boolean unwrap, Set<String> leftToService) {
        Preferences preferences = Preferences.take(http);
        RowRange range = new RowRange(level.offset(), level.limit()).intersect(preferences.range());
        return new SelectRequest(http, preferences, range, wholeList, 0, unwrap, leftToService);
    }

    /** Returns this request, for a service that leaves out the rows before its range. */
    SelectRequest skipping() {
        return new SelectRequest(http, preferences, range, wholeList, range.offset(), unwrap, leftToService);
    }

    /** Returns whether the service's own {@code total} is the count of the response's rows. */
    boolean canCountByTotal(SelectLevel level) {
        return wholeList && level.filters().isEmpty() && level.grouping() == null;
    }

    /** Returns whether the gateway, rather than the service, decides which rows the response has. */
    boolean selectsRows(SelectLevel level) {
        return !http.isWrite()
                && (level.narrows()
                        || level.grouping() != null
                        || preferences.count()
                        || preferences.object()
                        || preferences.range() != null
                        || (unwrap && !serviceLimits()));
    }

    private boolean serviceLimits() {
        return leftToService.contains("limit") && http.query().get("limit") != null;
    }

    /** Returns how many rows must pass the filters before the rows of the response are certain. */
    long rowsNeeded(SelectLevel level) {
        if (!level.order().isEmpty() || level.grouping() != null) {
            return SelectLevel.ALL;
        }
        return range.offset() + (preferences.object() ? Math.min(range.limit(), 2) : range.limit());
    }

    /** Returns whether the gateway has a parameter with which to link to the next rows. */
    boolean canLinkOn() {
        return !preferences.object() && !leftToService.contains("offset");
    }
}
