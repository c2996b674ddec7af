package dev.inlay.internal.paging;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Counts the rows of a list's pages so far, and compares them with what the pages' totals and {@code Content-Range}
 * headers say. A service may or may not count a null row, or each row under one key of a map, so there are two counts.
 *
 * @param atLeast the lower count of the rows so far
 * @param atMost the higher count
 * @param rangeEnd how many rows lie before the next page, by {@code Content-Range}
 */
record RowTally(long atLeast, long atMost, long latestTotal, long smallestTotal, long rangeEnd, long rangeTotal) {
    private static final Pattern RANGE =
            Pattern.compile("(?i)(?!bytes\\b)(?:[a-z][\\w-]*[ =]+)?(?:\\d{1,15}-(\\d{1,15})|\\*) */ *(\\d{1,15})");

    /** The tally before a list's first page, which begins after {@code skipped} rows. */
    static RowTally from(long skipped) {
        return new RowTally(skipped, skipped, Total.UNKNOWN, Total.UNKNOWN, skipped, Total.UNKNOWN);
    }

    /** {@code overlap} rows of the page came before, so they bring the list no nearer to its total. */
    RowTally plus(ListPage page, int overlap, Total source) {
        int rows = page.rows().rows().size();
        int entries = page.rows().entries().size();
        long total = source.exact() ? source.in(page.headers(), page.body()) : Total.UNKNOWN;
        String header =
                source.exact() || !source.isInContentRange() ? page.headers().get("Content-Range") : null;
        Matcher range = header == null ? null : RANGE.matcher(header.strip());
        if (range != null && !range.matches()) {
            range = null;
        }
        return new RowTally(
                atLeast + Math.min(rows - overlap, entries),
                atMost + Math.max(rows, entries),
                total == Total.UNKNOWN ? latestTotal : total,
                total == Total.UNKNOWN || (smallestTotal != Total.UNKNOWN && smallestTotal < total)
                        ? smallestTotal
                        : total,
                range == null || range.group(1) == null ? rangeEnd + entries : Long.parseLong(range.group(1)) + 1,
                range == null ? rangeTotal : Long.parseLong(range.group(2)));
    }

    boolean isAtTotal() {
        return atLeast == latestTotal;
    }

    boolean isBelowEveryTotal() {
        return atMost < smallestTotal;
    }

    boolean rangeHasMore() {
        return rangeEnd < rangeTotal;
    }
}
