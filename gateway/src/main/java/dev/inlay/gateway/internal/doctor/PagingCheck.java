package dev.inlay.gateway.internal.doctor;

import dev.inlay.gateway.internal.discovery.PagingSigns;
import dev.inlay.internal.config.KeyLines;
import dev.inlay.internal.http.LinkHeader;
import dev.inlay.internal.paging.Continuation;
import dev.inlay.internal.paging.ListPage;
import dev.inlay.internal.paging.PageStyle;
import dev.inlay.internal.paging.Total;
import dev.inlay.json.Json;
import dev.inlay.model.Envelope;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Checks the pages of one list against the envelope keys {@code next} and {@code total}. */
record PagingCheck(Report report, KeyLines file, ConfigLocation location, Envelope envelope, ProbeResult result) {
    /** Whether the gateway would read the list to its end. There must be a page. */
    boolean readsToEnd() {
        checkTotal();
        checkOverlap();
        boolean whole = checkNext();
        report.remedies().change(location, "next", whole ? Optional.empty() : onlyNextUrl());
        return whole;
    }

    /** The path of the next page's URL, if the first page has just one, and the gateway did not look there. */
    private Optional<String> onlyNextUrl() {
        ListPage page = result.lastPage();
        List<Map.Entry<String, Json>> members = new PagingSigns(page.headers(), page.body()).nextMembers();
        boolean sure = result.pages.size() == 1
                && PageStyle.of(envelope) instanceof PageStyle.Url url
                && url.path().get(page.body()) == null
                && members.size() == 1
                && PagingSigns.isUrl(members.get(0).getValue());
        return sure ? Optional.of(members.get(0).getKey()) : Optional.empty();
    }

    /** The path of a page's one count, if that is surely of the whole list and not of the page. */
    private static Optional<String> onlyTotal(ListPage page) {
        List<PagingSigns.Count> counts = new PagingSigns(page.headers(), page.body()).counts();
        return counts.stream()
                .filter(count -> counts.size() == 1 && count.setting().equals(count.place()))
                .filter(count -> count.place().matches("(?i).*total[^.]*")
                        || count.count() > page.rows().entries().size())
                .map(PagingSigns.Count::place)
                .findFirst();
    }

    private boolean checkNext() {
        Optional<PagingHints.Hint> hint = PagingHints.nextPage(result.lastPage());
        if (result.broken != null) {
            reportBroken(result.broken, hint);
            return false;
        }
        if (result.laterStatus >= 400 && isDerived() && reportPastTheEnd()) {
            return false;
        }
        if (result.end != ProbeResult.End.COMPLETE || result.hasAllKeys || hint.isEmpty() || isDerived()) {
            return true;
        }
        report.fault(
                location.of("next"),
                what() + " goes on at '" + hint.get().place() + "', which the gateway would not follow",
                hint.get().advice());
        return false;
    }

    private void checkTotal() {
        ListPage first = result.pages.get(0);
        Total total = Total.of(envelope);
        if (total.path() == null && total.header() == null) {
            PagingHints.total(first)
                    .filter(hint ->
                            result.end == ProbeResult.End.COMPLETE && hint.count() > entries() && !result.hasAllKeys)
                    .ifPresent(hint -> report.warning(
                            location.of("total"),
                            what() + " counts " + hint.count() + " rows at '" + hint.place()
                                    + "', and the gateway would take " + entries() + " for all of them",
                            "set 'total: " + hint.setting() + "', and say in 'next' how the list pages"));
        } else if (result.keys.isEmpty()
                && total.in(first.headers(), first.body()) == Total.UNKNOWN
                && (total.header() != null || first.body().isObject())) {
            report.remedies().change(location, "total", onlyTotal(first));
            report.warning(
                    location.of("total"),
                    what() + " has no count at '" + (total.header() != null ? total.header() : total.path()) + "'",
                    PagingHints.total(first)
                            .map(hint -> "set 'total: " + hint.setting() + "'")
                            .orElse("correct 'total', or remove it"));
        } else if (total.in(first.headers(), first.body()) != Total.UNKNOWN) {
            report.remedies().keep(location, "total");
        }
    }

    private void checkOverlap() {
        if (isDerived()
                && LinkHeader.next(result.pages.get(0).headers()) == null
                && result.pages.size() > 1
                && result.pages.get(1).rows().overlapWith(result.pages.get(0).rows()) > 0) {
            report.warning(
                    location.of("next"),
                    what()
                            + " has rows on its second page that were on its first, so rows without an id would come twice",
                    "correct 'next'; if the service counts rows from 1, write that first offset in the URL");
        }
    }

    private void reportBroken(Continuation.Broken broken, Optional<PagingHints.Hint> hint) {
        String problem = location.name() + ": " + broken.detail();
        Optional<String> advice = hint.filter(any -> !isDerived()).map(PagingHints.Hint::advice);
        switch (broken.cause()) {
            case OUTSIDE ->
                report.fault(
                        file.at("services", result.service.name(), "aliases"),
                        what() + ": " + broken.detail(),
                        "add the base URL of its links to 'aliases'");
            case REPEATS -> report.fault(location.of("next"), problem, repeatAdvice());
            case CUT_SHORT -> report.fault(location.of("next"), problem, advice.orElseGet(this::cutShortAdvice));
            case MISDESCRIBED -> report.fault(location.of("next"), problem, advice.orElse("correct 'next'"));
        }
    }

    /** Reports a page after the last that fails, if the service says in some way which page is the last. */
    private boolean reportPastTheEnd() {
        Optional<String> advice = stopAdvice();
        advice.ifPresent(fix -> report.fault(
                location.of("next"), what() + " answers " + result.laterStatus + " to the page after its last", fix));
        return advice.isPresent();
    }

    private Optional<String> stopAdvice() {
        return PagingHints.total(result.lastPage())
                .filter(total -> total.count() == entries())
                .map(total -> "set 'total: " + total.setting() + "'")
                .or(() -> PagingHints.flag(result.lastPage())
                        .filter(flag -> flag.getValue().text().equals("false"))
                        .map(flag -> "add 'while: " + flag.getKey() + "' to 'next'"));
    }

    private String repeatAdvice() {
        if (!(PageStyle.of(envelope) instanceof PageStyle.ByParameter paged)) {
            return "correct 'next'";
        }
        if (stopAdvice().isPresent() || result.pages.size() > 1) {
            return stopAdvice().orElse("correct 'next'");
        }
        return result.lastPage().request().body() != null && !paged.parameter().inBody()
                ? "add 'in: body' to 'next', or correct it: the service ignores that parameter in the query"
                : "correct 'next': the service ignores that parameter";
    }

    /** A list that the gateway followed over several pages, to an end that the service marked, may be whole after all. */
    private String cutShortAdvice() {
        Total total = Total.of(envelope);
        String where = total.header() != null || total.path() == null
                ? "header: " + (total.header() != null ? total.header() : "Content-Range")
                : "path: " + total.path();
        String estimate = "set 'total: {" + where + ", exact: false}' if the count is an estimate";
        return result.pages.size() > 1 || LinkHeader.url(result.lastPage().headers(), "last") != null
                ? estimate + ", or else correct 'next'"
                : "say in 'next' how the list pages; or " + estimate;
    }

    private long entries() {
        return result.pages.stream()
                .mapToLong(page -> page.rows().entries().size())
                .sum();
    }

    private boolean isDerived() {
        return PageStyle.of(envelope) instanceof PageStyle.Derived;
    }

    private String what() {
        return location.name() + ": " + result.call;
    }
}
