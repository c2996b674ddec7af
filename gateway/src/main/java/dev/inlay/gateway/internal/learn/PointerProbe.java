package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.PagingSigns;
import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.internal.http.LinkHeader;
import dev.inlay.json.Json;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds how a list goes on where its pages point to the next one, by a URL or a cursor. */
record PointerProbe(LearnedResource resource) {
    private static final List<String> CURSOR_PARAMETERS = List.of(
            "cursor",
            "after",
            "page_token",
            "pageToken",
            "starting_after",
            "start_cursor",
            "next",
            "continue",
            "continuation",
            "continuationToken",
            "marker",
            "page[cursor]",
            "page[after]");
    private static final Pattern OTHER_CURSOR =
            Pattern.compile("(?i)(.*\\.)?(after|end_?cursor|next_?(offset|marker|key)|marker|bookmark|offset)");
    private static final Pattern BLANK_URL = Pattern.compile("(?i)(.*\\.)?next([_-]?(page[_-]?)?(url|uri|link))?");

    /** The way that this page shows, once a second page has confirmed it. */
    Optional<NextSetting> on(Observation page) {
        String inHeader = LinkHeader.next(page.headers());
        if (inHeader != null) {
            noteAlias(inHeader);
            return Optional.of(NextSetting.url("next", "it pages by a Link header, which needs no setting"));
        }
        PagingSigns signs = page.signs();
        for (Map.Entry<String, Json> member : signs.nextMembers()) {
            if (PagingSigns.isUrl(member.getValue())) {
                noteAlias(member.getValue().text());
                return Optional.of(NextSetting.url(member.getKey(), "a page has the next one's URL there"));
            }
        }
        Optional<PagingSigns.ArrayLink> link = signs.nextInArray();
        if (link.isPresent()) {
            noteAlias(link.get().url());
            return link.map(NextSetting::inArray);
        }
        Stream<NextSetting> inBody = cursors(page).stream()
                .flatMap(path -> parameters(path).stream().map(name -> NextSetting.cursor(path, name)));
        Stream<NextSetting> inHeaders = signs.nextHeader().map(Map.Entry::getKey).stream()
                .flatMap(header -> parameters(header).stream().map(name -> NextSetting.header(header, name)));
        return Stream.concat(inBody, inHeaders).toList().stream()
                .filter(setting -> leadsOn(page, setting))
                .findFirst();
    }

    /** The way that a list's only page shows by its form. */
    Optional<NextSetting> byForm() {
        Json body = resource.first.json();
        if (resource.isHal()) {
            return Optional.of(NextSetting.url("_links.next.href", "HAL has the next page's URL there"));
        }
        if (body.get("@odata.context") != null) {
            return Optional.of(NextSetting.url("@odata.nextLink", "OData has the next page's URL there"));
        }
        return ResponseHints.members(body).entrySet().stream()
                .filter(member -> member.getValue().isNull()
                        && BLANK_URL.matcher(member.getKey()).matches())
                .findFirst()
                .map(member -> NextSetting.url(member.getKey(), "the list's only page has null there"));
    }

    /** The paths at which a page has something that may be a cursor. */
    static List<String> cursors(Observation page) {
        Stream<Map.Entry<String, Json>> others = ResponseHints.members(page.json()).entrySet().stream()
                .filter(member -> OTHER_CURSOR.matcher(member.getKey()).matches())
                .filter(member -> member.getValue().isString()
                        ? !member.getValue().text().matches("0?")
                        : member.getValue().isNumber() && member.getKey().matches("(?i).*next.*"));
        return Stream.concat(page.signs().nextMembers().stream(), others)
                .map(Map.Entry::getKey)
                .sorted(Comparator.comparing(path -> !path.matches("(?i).*next.*")))
                .distinct()
                .toList();
    }

    /** The names that the cursor's own name suggests, as {@code nextPageToken} does {@code pageToken}, then the usual. */
    private static List<String> parameters(String place) {
        String own = place.substring(place.lastIndexOf('.') + 1);
        List<String> words = NameWords.of(own).stream()
                .filter(word -> !word.matches("x|next"))
                .toList();
        Stream<String> suggested = Stream.of(String.join("_", words), FieldName.camelCase(words), own)
                .filter(name -> !name.isEmpty() && !name.contains("-"));
        return Stream.concat(suggested, CURSOR_PARAMETERS.stream()).distinct().toList();
    }

    private boolean leadsOn(Observation page, NextSetting setting) {
        Pages pages = Pages.read(resource, page.address().target(), setting.envelope(resource.items, ""), 2);
        List<String> seen = resource.identities(pages.rows());
        return pages.count() == 2 && pages.isReadable() && Set.copyOf(seen).size() == seen.size();
    }

    /** A service behind a proxy may name itself by another origin. That is understood, and never called. */
    private void noteAlias(String url) {
        Address next = resource.address.resolve(url);
        if (next != null && !resource.service.isAt(next) && next.base().equals(resource.address.base())) {
            resource.service.aliases.add(next.origin());
        }
    }
}
