package dev.inlay.select.internal.run;

import dev.inlay.json.Json;
import dev.inlay.select.internal.plan.SelectLevel;
import dev.inlay.select.internal.syntax.PostgrestErrors;
import java.math.BigInteger;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The positions of the top-level rows that a request asks for.
 *
 * @param limit {@link SelectLevel#ALL} if there is none
 */
record RowRange(long offset, long limit) {
    private static final Pattern HEADER = Pattern.compile("\\s*(\\d{1,30})-(\\d{0,30})\\s*");

    /** Reads a {@code Range} header such as {@code 2-4} or {@code 5-}. Any other form gives null. */
    static @Nullable RowRange parse(@Nullable String header) {
        Matcher range = header == null ? null : HEADER.matcher(header);
        if (range == null || !range.matches()) {
            return null;
        }
        BigInteger first = new BigInteger(range.group(1));
        if (range.group(2).isEmpty()) {
            return new RowRange(bounded(first), SelectLevel.ALL);
        }
        BigInteger last = new BigInteger(range.group(2));
        if (last.compareTo(first) < 0) {
            throw PostgrestErrors.of(
                    416,
                    "PGRST103",
                    "Requested range not satisfiable",
                    Json.string("The Range header ends before it begins."),
                    null);
        }
        return new RowRange(bounded(first), bounded(last.subtract(first)) + 1);
    }

    private static long bounded(BigInteger number) {
        return number.min(BigInteger.valueOf(Integer.MAX_VALUE)).longValue();
    }

    RowRange intersect(@Nullable RowRange other) {
        if (other == null) {
            return this;
        }
        long from = Math.max(offset, other.offset);
        long end = Math.min(end(), other.end());
        return new RowRange(from, end >= SelectLevel.ALL ? SelectLevel.ALL : Math.max(0, end - from));
    }

    /** Returns the position after the last row. */
    long end() {
        return offset + limit;
    }

    /** Returns the same rows' positions in a list that lacks its first {@code skipped} rows. */
    RowRange after(long skipped) {
        return new RowRange(offset - skipped, limit);
    }

    <T> List<T> slice(List<T> rows) {
        return rows.subList((int) Math.min(offset, rows.size()), (int) Math.min(end(), rows.size()));
    }
}
