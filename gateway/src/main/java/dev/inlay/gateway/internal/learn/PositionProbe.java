package dev.inlay.gateway.internal.learn;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Finds how a list goes on where its pages do not say, by trying the usual parameters for a position in it. */
final class PositionProbe {
    private final LearnedResource resource;
    private final List<String> firstRows;
    private boolean unanswered;

    PositionProbe(LearnedResource resource) {
        this.resource = resource;
        this.firstRows = resource.identities(resource.rowsOf(resource.first));
    }

    /** The rare parameters are tried only on a list that seems to go on, or where that costs no call. */
    Optional<NextSetting> find(boolean tryRare) {
        Optional<NextSetting> usual = first(this::offset, "offset", "skip", "$skip")
                .or(() -> first(this::page, "page"))
                .or(() -> first(this::after, "starting_after"));
        return !tryRare
                ? usual
                : usual.or(() -> first(this::offset, "start", "startAt", "from", "_offset", "page[offset]"))
                        .or(() -> first(
                                this::page, "pageNumber", "page_number", "pageNo", "pageIndex", "page[number]", "p"))
                        .or(() -> first(this::after, "after", "after_id", "since_id", "start_after"));
    }

    /** Whether a probe was not sent, or got no response. */
    boolean wasUnanswered() {
        return unanswered;
    }

    private static Optional<NextSetting> first(Function<String, Optional<NextSetting>> probe, String... parameters) {
        return Stream.of(parameters)
                .map(probe)
                .filter(Optional::isPresent)
                .findFirst()
                .flatMap(found -> found);
    }

    private Optional<NextSetting> offset(String parameter) {
        boolean obeyed;
        if (resource.isLive()) {
            obeyed = startsAtSecondRow(ask(parameter, "1"))
                    && (firstRows.size() > 1 || isFirstPage(ask(parameter, "0")));
        } else {
            obeyed = hasOnlyNewRows(ask(parameter, String.valueOf(firstRows.size())));
        }
        return obeyed ? Optional.of(NextSetting.offset(parameter)) : Optional.empty();
    }

    private Optional<NextSetting> page(String parameter) {
        Observation one = ask(parameter, "1");
        if (isFirstPage(one) || (one.isUnknown() && !resource.isLive())) {
            return isLaterPage(ask(parameter, "2")) ? Optional.of(NextSetting.page(parameter, 1)) : Optional.empty();
        }
        boolean fromZero =
                resource.isLive() ? isLaterPage(one) && isFirstPage(ask(parameter, "0")) : hasOnlyNewRows(one);
        return fromZero ? Optional.of(NextSetting.page(parameter, 0)) : Optional.empty();
    }

    private Optional<NextSetting> after(String parameter) {
        if (resource.id == null || resource.id.url() != null) {
            return Optional.empty();
        }
        boolean obeyed = (resource.isLive() && firstRows.size() > 1)
                ? startsAtSecondRow(ask(parameter, firstRows.get(0)))
                : hasOnlyNewRows(ask(parameter, firstRows.get(firstRows.size() - 1)));
        return obeyed ? Optional.of(NextSetting.after(resource.idField(), parameter)) : Optional.empty();
    }

    private Observation ask(String parameter, String value) {
        Address list = resource.first.address();
        Observation response =
                resource.responses.get(list.withQuery(list.query().with(parameter, value)));
        unanswered |= response.isUnknown();
        return response;
    }

    private List<String> rows(Observation page) {
        return resource.identities(resource.rowsOf(page));
    }

    private boolean isFirstPage(Observation page) {
        return rows(page).equals(firstRows);
    }

    private boolean startsAtSecondRow(Observation page) {
        List<String> rows = rows(page);
        return firstRows.size() == 1
                ? isLaterPage(page)
                : !rows.isEmpty() && rows.get(0).equals(firstRows.get(1));
    }

    /** A page past the end is empty, or not found. */
    private boolean isLaterPage(Observation page) {
        return page.isAbsent()
                || page.status() == 204
                || (page.isSuccessful() && Collections.disjoint(rows(page), firstRows));
    }

    private boolean hasOnlyNewRows(Observation page) {
        return !rows(page).isEmpty() && isLaterPage(page);
    }
}
