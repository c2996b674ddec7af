package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.PagingSigns;
import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import dev.inlay.internal.paging.Total;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Envelope;
import dev.inlay.model.Query;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Learns a list's {@code items}, {@code next} and {@code total}, and reads a sample of its rows. */
final class ListProbe {
    private static final List<String> SIZE_PARAMETERS =
            List.of("limit", "per_page", "page_size", "pageSize", "size", "$top", "page[size]");
    private static final Set<Integer> USUAL_PAGE_SIZES = Set.of(10, 15, 20, 25, 30, 50, 100, 200, 250, 500, 1000);

    private final LearnedResource resource;
    private final Observation first;
    private final int firstCount;
    private final String flag;
    /** A page of one row, which shows how a short list would go on; null if none was had. */
    private @Nullable Observation small;

    ListProbe(LearnedResource resource) {
        this.resource = resource;
        this.first = resource.first;
        this.firstCount = resource.rowsOf(first).size();
        this.flag = first.signs().flag().map(Map.Entry::getKey).orElse("");
    }

    void learn() {
        resource.envelope.put(
                "items", new Guess(YamlQuoting.value(resource.items), resource.address.path() + " has its rows there"));
        PointerProbe pointers = new PointerProbe(resource);
        PositionProbe positions = new PositionProbe(resource);
        boolean mayGoOn = saysMore() || USUAL_PAGE_SIZES.contains(firstCount);
        Optional<NextSetting> next = pointers.on(first)
                .or(() -> smallPage().flatMap(pointers::on))
                .or(() -> saysMore() ? Optional.empty() : pointers.byForm())
                .or(() -> firstCount == 0 ? Optional.empty() : positions.find(mayGoOn || !resource.isLive()));
        // With a flag, the gateway at least notices a list that it cannot read to its end.
        NextSetting setting = next.orElse(
                NextSetting.url("next", "a list that goes on fails, since no way to its next page was found"));
        resource.paging = setting.envelope(resource.items, flag);
        if (next.isPresent() || !flag.isEmpty()) {
            resource.envelope.put("next", setting.guess(flag));
        }
        Pages sample = Pages.read(resource, first.address().target(), resource.paging, Pages.MAX_PAGES);
        resource.addRows(sample.rows().stream().filter(Json::isObject).toList());
        boolean unknownEnd = next.isEmpty() && (saysMore() || (resource.isLive() && positions.wasUnanswered()));
        resource.whole = resource.isLive() && sample.end() == Pages.End.WHOLE && !unknownEnd;
        total(sample, sample.end() == Pages.End.WHOLE && !unknownEnd);
        if (next.isEmpty() && (mayGoOn || unknownEnd)) {
            resource.rowLimit = firstCount;
        }
        if (unknownEnd && flag.isEmpty()) {
            resource.pagingDoubt = resource.envelope.containsKey("total") ? "" : "its list may go on in an unknown way";
            resource.envelope.put(
                    "next",
                    new Guess("{page: NAME}", "the list may have further pages", "no way to the next one was proved"));
        }
    }

    /** Whether the first page says that it is not the last. */
    private boolean saysMore() {
        PagingSigns signs = first.signs();
        if (signs.flag().isPresent()) {
            return signs.flag().get().getValue().text().equals("true");
        }
        return !PointerProbe.cursors(first).isEmpty()
                || signs.nextHeader().isPresent()
                || signs.counts().stream().anyMatch(found -> found.count() > firstCount)
                || ResponseHints.members(first.json()).entrySet().stream()
                        .anyMatch(member -> NameWords.stem(member.getKey()).matches(".*(totalpage|pagecount|lastpage)")
                                && member.getValue().text().matches("[2-9]|\\d{2,}"));
    }

    /** Asks for one row, with all the usual parameters at once, and singly only if the service dislikes that. */
    private Optional<Observation> smallPage() {
        if (!resource.isLive() || firstCount < 2) {
            return Optional.empty();
        }
        Observation together = withSizeOfOne(SIZE_PARAMETERS);
        Stream<Observation> pages = resource.rowsOf(together).isEmpty() && !together.isUnknown()
                ? SIZE_PARAMETERS.stream().map(name -> withSizeOfOne(List.of(name)))
                : Stream.of(together);
        small = pages.filter(page -> resource.rowsOf(page).size() == 1)
                .findFirst()
                .orElse(null);
        return Optional.ofNullable(small);
    }

    private Observation withSizeOfOne(List<String> parameters) {
        Query sizes = new Query(
                parameters.stream().map(name -> Query.Parameter.of(name, "1")).toList());
        return resource.responses.get(resource.address.withQuery(sizes));
    }

    /** A number is the total only if it fits the rows that were read, and cannot be the size of one page. */
    private void total(Pages sample, boolean whole) {
        int read = sample.rows().size();
        // Gitea sends a whole list with a link to its second page, and only the total stops the repeats.
        int distinct = Set.copyOf(resource.identities(sample.rows())).size();
        for (PagingSigns.Count found : first.signs().counts()) {
            boolean inHeader = !found.setting().equals(found.place());
            Total total =
                    new Total(inHeader ? null : JsonPath.of(found.place()), inHeader ? found.place() : null, true);
            boolean fits = whole ? found.count() == read || found.count() == distinct : found.count() >= distinct;
            boolean ofWholeList = small != null
                    ? total.in(small.headers(), small.json()) == found.count()
                    : found.count() > firstCount
                            || found.place().matches("(?i).*total.*")
                            || first.json().get("previous") != null;
            if (fits && ofWholeList) {
                Envelope paging = resource.paging;
                resource.paging = new Envelope(
                        paging.item(),
                        paging.items(),
                        total.path(),
                        paging.next(),
                        paging.extensions().with(total));
                resource.envelope.put(
                        "total",
                        new Guess(
                                inHeader ? found.setting() : YamlQuoting.value(found.place()),
                                whole
                                        ? "it is the number of rows that the list has"
                                        : "it counts more rows than a page has"));
                return;
            }
        }
    }
}
