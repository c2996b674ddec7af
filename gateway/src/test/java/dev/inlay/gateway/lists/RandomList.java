package dev.inlay.gateway.lists;

import dev.inlay.gateway.support.Seen;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** A made-up service with one paged list, and what a routes file says of it, which may be wrong. */
final class RandomList {
    enum Style {
        /** It sends its first page, and has no way to ask for more. */
        CAPPED("next"),
        URL("more.url"),
        LINK_HEADER("next"),
        LINK_ARRAY("{url: link.url, when: {rel: next}}"),
        CURSOR("{cursor: cursor, param: at}"),
        HEADER_CURSOR("{header: X-Cursor, param: at}"),
        PAGE("{page: at}"),
        PAGE_FROM_ZERO("{page: at, first: 0}"),
        OFFSET("{offset: at}"),
        AFTER("{after: id, param: at}");

        private final String next;

        Style(String next) {
            this.next = next;
        }
    }

    enum Count {
        NONE,
        BODY,
        HEADER,
        CONTENT_RANGE
    }

    enum Fault {
        NONE,
        ERROR_IN_A_200,
        SERVER_ERROR,
        NOT_FOUND,
        EMPTY_PAGE,
        IGNORES_PARAMETER
    }

    final Style style;
    final Style described;
    final Count count;
    final Fault fault;
    private final int cap;
    private final int faultyCall;
    private final int firstSize;
    /** How many rows the list gains or loses at its end, after its first page. */
    private final int shift;

    final List<String> requests = new ArrayList<>();
    boolean sentError;

    RandomList(Random random) {
        style = pick(random, Style.values());
        described = random.nextInt(3) == 0 ? pick(random, Style.values()) : style;
        count = pick(random, Count.values());
        fault = random.nextInt(3) == 0 ? pick(random, Fault.values()) : Fault.NONE;
        cap = 1 + random.nextInt(4);
        faultyCall = random.nextInt(3);
        firstSize = random.nextInt(10);
        shift = random.nextInt(3) == 0 ? random.nextInt(5) - 2 : 0;
    }

    private static <T> T pick(Random random, T[] values) {
        return values[random.nextInt(values.length)];
    }

    /** The envelope keys of its resource. */
    String envelope() {
        String total = count == Count.BODY ? ", total: n" : count == Count.HEADER ? ", total: {header: X-Count}" : "";
        return "items: rows, error: {ok: false}, next: " + described.next + total;
    }

    /** A list that grows after its last row was read rightly fails, if its Content-Range then says that rows remain. */
    boolean mustBeComplete() {
        return isReadRightly() && !(shift > 0 && count == Count.CONTENT_RANGE);
    }

    private boolean isReadRightly() {
        return style == described && style != Style.CAPPED && fault == Fault.NONE;
    }

    /**
     * Whether these are all the rows that were in the list for as long as it was read. Where a list changes and is also
     * misread, no count tells a new row from a skipped one, so only their number is held to the smallest total.
     */
    boolean isComplete(List<String> ids) {
        int lasting = requests.size() > 1 ? Math.min(firstSize, firstSize + shift) : firstSize;
        return shift != 0 && !isReadRightly()
                ? ids.size() >= lasting
                : IntStream.rangeClosed(1, lasting).allMatch(id -> ids.contains("" + id));
    }

    void reset() {
        requests.clear();
        sentError = false;
    }

    void answer(Seen seen) {
        Fault now = requests.size() >= faultyCall ? fault : Fault.NONE;
        int size = Math.max(0, requests.isEmpty() ? firstSize : firstSize + shift);
        requests.add(seen.toString());
        // A 404 to the first page would say that the parent has no list, which is no sign of a loss.
        if (now == Fault.SERVER_ERROR
                || now == Fault.ERROR_IN_A_200
                || (now == Fault.NOT_FOUND && requests.size() > 1)) {
            sentError = now != Fault.NOT_FOUND;
            seen.reply(now == Fault.ERROR_IN_A_200 ? 200 : now == Fault.NOT_FOUND ? 404 : 500, "{\"ok\":false}");
            return;
        }
        int from = Math.min(size, now == Fault.IGNORES_PARAMETER ? 0 : start(seen.param("at")));
        int to = now == Fault.EMPTY_PAGE ? from : Math.min(size, from + cap);
        String rows = IntStream.range(from, to)
                .mapToObj(n -> "{'id':" + (n + 1) + ",'parent':1}")
                .toList()
                .toString();
        List<String> members = new ArrayList<>(List.of("'ok':true", "'rows':" + rows));
        List<String> headers = new ArrayList<>();
        switch (count) {
            case BODY -> members.add("'n':" + size);
            case HEADER -> headers.addAll(List.of("X-Count", "" + size));
            case CONTENT_RANGE ->
                headers.addAll(List.of("Content-Range", (from == to ? "*" : from + "-" + (to - 1)) + "/" + size));
            case NONE -> {}
        }
        if (to < size && to > from) {
            pointTo(seen.path() + "?of=1&at=" + to, to, members, headers);
        }
        seen.reply(200, ("{" + String.join(",", members) + "}").replace('\'', '"'), headers.toArray(String[]::new));
    }

    private int start(String at) {
        if (at == null || style == Style.CAPPED) {
            return 0;
        }
        int number = Integer.parseInt(at);
        return style == Style.PAGE
                ? Math.max(0, number - 1) * cap
                : style == Style.PAGE_FROM_ZERO ? number * cap : number;
    }

    private void pointTo(String url, int cursor, List<String> members, List<String> headers) {
        switch (style) {
            case URL -> members.add("'more':{'url':'" + url + "'}");
            case LINK_HEADER -> headers.addAll(List.of("Link", "<" + url + ">; rel=next"));
            case LINK_ARRAY -> members.add("'link':[{'rel':'self','url':'/'},{'rel':'next','url':'" + url + "'}]");
            case CURSOR -> members.add("'cursor':'" + cursor + "'");
            case HEADER_CURSOR -> headers.addAll(List.of("X-Cursor", "" + cursor));
            default -> {}
        }
    }

    @Override
    public String toString() {
        return "%s described as %s, %d%+d rows, %d a page, count %s, fault %s from call %d, asked %s"
                .formatted(style, described, firstSize, shift, cap, count, fault, faultyCall, requests);
    }
}
