package dev.inlay.internal.paging;

import dev.inlay.internal.http.LinkHeader;
import dev.inlay.internal.http.ServiceUrls;
import dev.inlay.internal.paging.Continuation.Cause;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Envelope;
import dev.inlay.model.Service;
import dev.inlay.spi.Problem;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The state of reading one paged list, after one of its pages. It finds the next page, and decides whether a list that
 * has none is whole. It makes no calls: lookups, a route's further pages and {@code doctor} all fetch what it asks for,
 * and get the next state from {@link #then}.
 */
public final class ListReader {
    /** Turns a URL in a response into a target below the service's base path, or null if it leads elsewhere. */
    @FunctionalInterface
    public interface Locator {
        @Nullable
        String locate(String url, String from);
    }

    /**
     * Where a list comes from.
     *
     * @param id the id of its rows, for {@link #newRows}; none to keep them all
     * @param name what errors call it, such as "a lookup of 'users'"
     * @param skipped how many rows the gateway itself asked the service to skip
     * @param chosenPage whether the caller chose a later page, so that the rows are not meant to be all of the list
     */
    public record Source(
            Service service,
            Envelope envelope,
            List<JsonPath> id,
            String name,
            Locator locator,
            long skipped,
            BooleanSupplier chosenPage) {
        /** A list that is read from its start, whose service knows nothing of the gateway's own address. */
        public static Source of(Service service, Envelope envelope, List<JsonPath> id, String name) {
            return new Source(
                    service, envelope, id, name, (url, from) -> ServiceUrls.locate(service, url, from), 0, () -> false);
        }
    }

    private final Source source;
    private final PageStyle style;
    private final PageRequest asked;
    private final ListPage page;
    private final RowTally tally;
    private final MoreFlag.Says flag;
    private final boolean repeated;
    /** The requests for the pages before this one. The states of one list share it. */
    private final Set<List<Object>> sent;

    private final SeenRows seen;
    private final List<Json> newRows;
    private @Nullable Continuation continuation;

    private ListReader(Source source, @Nullable ListReader before, PageRequest asked, ListPage page) {
        this.source = source;
        this.style = before == null ? PageStyle.of(source.envelope) : before.style;
        this.asked = asked;
        this.page = page;
        this.seen = before == null ? new SeenRows(source.id) : before.seen;
        SeenRows.Sifted sifted = seen.add(page.rows().rows());
        this.newRows = sifted.kept();
        this.tally = (before == null ? RowTally.from(source.skipped) : before.tally)
                .plus(page, sifted, Total.of(source.envelope));
        // A response with no body takes nothing back of what the page before it said.
        this.flag = before != null && !page.hasBody() ? before.flag : MoreFlag.read(source.envelope, page.body());
        this.repeated = before != null && page.rows().repeats(before.page.rows());
        this.sent = before == null ? new HashSet<>() : before.sent;
    }

    /** The state after a list's first page, which {@code asked} gave. */
    public static ListReader first(Source source, PageRequest asked, ListPage page) {
        return new ListReader(source, null, asked, page);
    }

    /** The state after the page that {@link #nextRequest} gave. */
    public ListReader then(ListPage next) {
        PageRequest request = nextRequest();
        sent.add(asked.identity());
        sent.add(page.request().identity());
        return new ListReader(source, this, request, next);
    }

    /**
     * Whether this status, in response to {@link #nextRequest}, stands for an empty page. Django REST Framework, for one, says 404 to the page after the last.
     */
    public boolean meansNoMoreRows(int status) {
        return status == 204 || ((status == 404 || status == 410) && style instanceof PageStyle.Numbered);
    }

    /** This page's rows, less those that an earlier page had. */
    public List<Json> newRows() {
        return newRows;
    }

    public Continuation continuation() {
        if (continuation == null) {
            continuation = repeated ? repeats("gave the same rows again") : decide();
        }
        return continuation;
    }

    /** Whether the pages so far are the whole list. */
    public boolean isWhole() {
        return continuation() instanceof Continuation.End;
    }

    /**
     * The request for the next page of a list that is not whole.
     *
     * @throws Problem if the list cannot be read further
     */
    public PageRequest nextRequest() {
        if (continuation() instanceof Continuation.Broken broken) {
            throw new Problem(502, broken.detail());
        }
        if (continuation() instanceof Continuation.Next next) {
            return next.request();
        }
        throw new IllegalStateException("the list has no next page");
    }

    /** Throws a {@link Problem} if this page has the same rows as the one before, so that nobody uses them twice. */
    public void refuseRepeat() {
        if (repeated && continuation() instanceof Continuation.Broken broken) {
            throw new Problem(502, broken.detail());
        }
    }

    /** The latest exact total, unless the pages themselves show it to be too small. */
    public OptionalLong total() {
        long total = tally.latestTotal();
        // The gateway may have skipped past the end. Some services then give 0, since they count beside each row.
        boolean pastTheEnd = total > 0 && tally.atMost() == source.skipped && isWhole();
        return pastTheEnd || total > tally.atLeast() || (total == tally.atLeast() && isWhole())
                ? OptionalLong.of(total)
                : OptionalLong.empty();
    }

    /**
     * Whether this page cannot be one that begins after the skipped rows: its rows go past its own total, or it lacks
     * the envelope of a paged list. One route often covers endpoints that are not paged at all.
     */
    public boolean mayIgnoreOffset() {
        boolean pastTotal =
                !page.rows().isEmpty() && tally.latestTotal() != Total.UNKNOWN && tally.atLeast() > tally.latestTotal();
        boolean bare = page.body().isArray() && !source.envelope.items().equals(JsonPath.ROOT);
        return source.skipped > 0 && (pastTotal || bare);
    }

    private Continuation decide() {
        if (tally.hasGap()) {
            return broken(
                    Cause.MISDESCRIBED, "skips rows between two pages, by its Content-Range; check 'next' in the file");
        }
        if (flag == MoreFlag.Says.END || !page.hasBody()) {
            return end();
        }
        Json pointer = style instanceof PageStyle.Url url ? unlessBlank(url.in(page.body())) : null;
        if (pointer != null && !pointer.isString()) {
            return broken(Cause.MISDESCRIBED, "has a 'next' that is not a URL; say in the file how it pages");
        }
        String url = pointer != null ? pointer.text() : LinkHeader.next(page.headers());
        if (url != null) {
            return follow(url);
        }
        if (style instanceof PageStyle.Cursor cursor) {
            return follow(cursor);
        }
        return style instanceof PageStyle.Derived derived ? follow(derived) : end();
    }

    private Continuation follow(String url) {
        String target = source.locator.locate(url, page.request().target());
        if (target == null) {
            return new Continuation.Broken(
                    Cause.OUTSIDE,
                    "The next page of a list lies outside the service '" + source.service
                            + "'; if it names itself so, add that to its aliases");
        }
        return unlessSent(new PageRequest(target, page.request().body()));
    }

    private Continuation follow(PageStyle.Cursor cursors) {
        Json cursor = unlessBlank(cursors.cursorOf(page));
        if (cursor == null
                || (page.rows().isEmpty()
                        && cursor.text().equals(cursors.parameter().in(asked)))) {
            return end();
        }
        return unlessSent(cursors.parameter().set(page.request(), cursor));
    }

    private Continuation follow(PageStyle.Derived derived) {
        if (page.rows().isEmpty() || (tally.isAtTotal() && flag != MoreFlag.Says.MORE && !tally.rangeHasMore())) {
            return end();
        }
        PageRequest next = derived.after(page);
        return next == null
                ? broken(Cause.MISDESCRIBED, "has a page whose last row lacks the field that 'next' goes on 'after'")
                : unlessSent(next);
    }

    private Continuation unlessSent(PageRequest next) {
        List<Object> identity = next.identity();
        return sent.contains(identity)
                        || identity.equals(asked.identity())
                        || identity.equals(page.request().identity())
                ? repeats("leads back to a page that was read already")
                : new Continuation.Next(next);
    }

    private Continuation end() {
        boolean rowsRemain = tally.isBelowEveryTotal() || tally.rangeHasMore() || flag == MoreFlag.Says.MORE;
        if (!rowsRemain || source.chosenPage.getAsBoolean()) {
            return Continuation.END;
        }
        if (tally.isBelowEveryTotal()) {
            return cutShort("its 'total' is " + tally.smallestTotal());
        }
        if (tally.rangeHasMore()) {
            return cutShort("its Content-Range counts " + tally.rangeTotal());
        }
        return cutShort("the flag at 'while' says that there are more");
    }

    private Continuation cutShort(String sign) {
        return broken(
                Cause.CUT_SHORT, "is cut short: 'next' finds no page after row " + tally.atMost() + ", and " + sign);
    }

    private Continuation repeats(String how) {
        return broken(Cause.REPEATS, how + "; check 'next' in the file");
    }

    private Continuation broken(Cause cause, String what) {
        return new Continuation.Broken(
                cause, "The list that the service '" + source.service + "' sent for " + source.name + " " + what);
    }

    /** A URL or cursor of null, false or the empty string says that there is no next page. */
    public static @Nullable Json unlessBlank(@Nullable Json pointer) {
        boolean blank = pointer == null
                || pointer.isNull()
                || (pointer.isString()
                        ? pointer.length() == 2
                        : pointer.isBoolean() && pointer.text().equals("false"));
        return blank ? null : pointer;
    }
}
