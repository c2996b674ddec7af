package dev.inlay.gateway.internal.doctor;

import dev.inlay.gateway.internal.discovery.PagingSigns;
import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.internal.paging.ListPage;
import dev.inlay.json.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Turns a page's signs of a next page and of a total into the settings that the doctor suggests. */
final class PagingHints {
    /** Where a page shows that it is not the last one, and the setting that would follow it. */
    record Hint(String place, String advice) {}

    private PagingHints() {}

    static Optional<Hint> nextPage(ListPage page) {
        Optional<Map.Entry<String, Json>> flag = flag(page);
        if (flag.isPresent() && flag.get().getValue().text().equals("false")) {
            return Optional.empty();
        }
        String more = flag.map(found -> ", while: " + found.getKey()).orElse("");
        return inBody(page, more)
                .or(() -> inLinks(page))
                .or(() -> inHeader(page, more))
                .or(() -> flag.map(found -> afterLastRow(page, found.getKey())));
    }

    /** The member that says whether more pages follow. */
    static Optional<Map.Entry<String, Json>> flag(ListPage page) {
        return signs(page).flag();
    }

    static Optional<PagingSigns.Count> total(ListPage page) {
        return signs(page).counts().stream().findFirst();
    }

    private static Optional<Hint> inBody(ListPage page, String more) {
        return signs(page).nextMembers().stream()
                .findFirst()
                .map(member -> new Hint(
                        member.getKey(),
                        PagingSigns.isUrl(member.getValue())
                                ? "set 'next: " + member.getKey() + "'"
                                : withParameter(page, "cursor: " + member.getKey(), more)));
    }

    private static Optional<Hint> inLinks(ListPage page) {
        return signs(page).nextInArray().map(link -> new Hint(link.array(), "set 'next: " + link.setting() + "'"));
    }

    private static Optional<Hint> inHeader(ListPage page, String more) {
        return signs(page)
                .nextHeader()
                .map(header -> new Hint(header.getKey(), withParameter(page, "header: " + header.getKey(), more)));
    }

    private static Hint afterLastRow(ListPage page, String flag) {
        List<Json> rows = page.rows().rows();
        String id = rows.isEmpty() || rows.get(0).get("id") != null
                ? "id"
                : ResponseHints.id(rows).orElse("id");
        return new Hint(
                flag,
                withParameter(page, "after: " + id, ", while: " + flag)
                        + "; or 'page' or 'offset', if it counts those");
    }

    private static String withParameter(ListPage page, String style, String more) {
        String place = page.request().body() == null ? "" : ", in: body";
        return "set 'next: {" + style + ", param: NAME" + more + place + "}', with the parameter that takes it";
    }

    private static PagingSigns signs(ListPage page) {
        return new PagingSigns(page.headers(), page.body());
    }
}
