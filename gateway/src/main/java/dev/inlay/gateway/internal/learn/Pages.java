package dev.inlay.gateway.internal.learn;

import dev.inlay.internal.paging.Continuation;
import dev.inlay.internal.paging.ListPage;
import dev.inlay.internal.paging.ListReader;
import dev.inlay.internal.paging.PageRequest;
import dev.inlay.internal.paging.PageRows;
import dev.inlay.json.Json;
import dev.inlay.model.Envelope;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The pages of one request for a list, read by the engine's own rules.
 *
 * @param first the response to the request itself
 * @param count how many pages had rows
 */
record Pages(Observation first, List<Json> rows, int count, End end) {
    static final int MAX_PAGES = 5;

    /** Why the reading stopped. */
    enum End {
        /** The list has no further page. */
        WHOLE,
        /** The list goes on past what is worth reading. */
        MORE,
        /** The list ended, although its total or its flag says that rows remain. */
        CUT_SHORT,
        /** A page had a row that the request should have left out. */
        UNEXPECTED_ROW,
        /** A page was refused, or the gateway could not read the list. */
        FAILED,
        /** A page was not asked for, or got no response. */
        UNKNOWN
    }

    static Pages read(LearnedResource resource, String target, Envelope envelope, int maxPages) {
        return read(resource, target, envelope, maxPages, row -> true);
    }

    static Pages read(
            LearnedResource resource, String target, Envelope envelope, int maxPages, Predicate<Json> expected) {
        Observation first = resource.fetch(target);
        Observation response = first;
        PageRequest asked = new PageRequest(target, null);
        List<Json> rows = new ArrayList<>();
        ListReader list = null;
        for (int count = 0; ; ) {
            ListPage page = page(response, asked, envelope, list);
            if (page == null) {
                return new Pages(first, rows, count, response.isUnknown() ? End.UNKNOWN : End.FAILED);
            }
            list = list == null
                    ? ListReader.first(
                            ListReader.Source.of(resource.service.model(), envelope, List.of(), ""), asked, page)
                    : list.then(page);
            List<Json> own = page.rows().rows();
            rows.addAll(own);
            count += own.isEmpty() ? 0 : 1;
            End end = own.stream().allMatch(expected) ? end(list.continuation()) : End.UNEXPECTED_ROW;
            if (end != End.MORE || count == maxPages || own.isEmpty()) {
                return new Pages(first, rows, count, end);
            }
            asked = list.nextRequest();
            response = resource.fetch(asked.target());
        }
    }

    private static @Nullable ListPage page(
            Observation response, PageRequest asked, Envelope envelope, @Nullable ListReader before) {
        if (response.status() == 204 || (before != null && before.meansNoMoreRows(response.status()))) {
            return ListPage.withoutBody(asked, response.headers());
        }
        PageRows rows = response.isSuccessful() ? PageRows.in(response.json(), envelope) : null;
        return rows == null
                ? null
                : new ListPage(
                        new PageRequest(response.address().target(), null), response.headers(), response.json(), rows);
    }

    private static End end(Continuation continuation) {
        if (continuation instanceof Continuation.Broken broken) {
            return broken.cause() == Continuation.Cause.CUT_SHORT ? End.CUT_SHORT : End.FAILED;
        }
        return continuation instanceof Continuation.Next ? End.MORE : End.WHOLE;
    }

    /** Whether the gateway could read the list, as far as it was tried. */
    boolean isReadable() {
        return end == End.WHOLE || end == End.MORE;
    }
}
