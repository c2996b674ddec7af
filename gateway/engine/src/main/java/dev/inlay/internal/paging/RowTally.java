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
 * @param hasGap whether a page began after the end of the one before, by {@code Content-Range}
 */
record RowTally(
        long atLeast,
        long atMost,
        long latestTotal,
        long smallestTotal,
        long rangeEnd,
        long rangeTotal,
        boolean hasGap) {
    private static final Pattern RANGE =
            Pattern.compile("(?i)(?!bytes\\b)(?:[a-z][\\w-]*[ =]+)?(?:(\\d{1,15})-(\\d{1,15})|\\*) */ *(\\d{1,15})");

    /** The tally before a list's first page, which begins after {@code skipped} rows. */
    static RowTally from(long skipped) {
        return new RowTally(skipped, skipped, Total.UNKNOWN, Total.UNKNOWN, skipped, Total.UNKNOWN, false);
    }

    /** A row that came before brings the list no nearer to its total, though one without an id may count for it. */
    RowTally plus(ListPage page, SeenRows.Sifted sifted, Total source) {
        int rows = page.rows().rows().size();
        int entries = page.rows().entries().size();
        long total = source.exact() ? source.in(page.headers(), page.body()) : Total.UNKNOWN;
        String header =
                source.exact() || !source.isInContentRange() ? page.headers().get("Content-Range") : null;
        Matcher range = header == null ? null : RANGE.matcher(header.strip());
        if (range != null && !range.matches()) {
            range = null;
        }
        long start = range == null || range.group(1) == null ? rangeEnd : Long.parseLong(range.group(1));
        long end = range == null || range.group(2) == null ? rangeEnd + entries : Long.parseLong(range.group(2)) + 1;
        return new RowTally(
                atLeast + Math.min(rows - sifted.repeated(), entries),
                atMost + Math.max(rows, entries) - (rows - sifted.kept().size()),
                total == Total.UNKNOWN ? latestTotal : total,
                total == Total.UNKNOWN || (smallestTotal != Total.UNKNOWN && smallestTotal < total)
                        ? smallestTotal
                        : total,
                end,
                range == null ? rangeTotal : Long.parseLong(range.group(3)),
                hasGap || (entries > 0 && rangeTotal != Total.UNKNOWN && start > rangeEnd));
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
