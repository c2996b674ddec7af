package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.internal.paging.Total;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Envelope;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Asks a list for the rows of some keys, and judges the response by the rows that are known.
 *
 * @param field reads the keys from a row of the list
 */
record FilterTrial(LearnedResource resource, KeyReader field) {
    /** The most pages are those of the sample, within which a filter that is obeyed gives every known row. */
    Pages ask(LearnedLookup lookup, List<String> keys) {
        String target = lookup.target(keys);
        if (target == null) {
            return new Pages(Observation.unknown(resource.address, ""), List.of(), 0, Pages.End.UNKNOWN);
        }
        Pages pages = Pages.read(resource, target, resource.paging, Pages.MAX_PAGES, row -> field.matches(row, keys));
        return pages.end() == Pages.End.CUT_SHORT && dropsTotalOfWholeTable(pages) ? ask(lookup, keys) : pages;
    }

    /** Some services count the whole table whatever the filter, and the gateway would take each lookup as cut short. */
    private boolean dropsTotalOfWholeTable(Pages filtered) {
        Envelope paging = resource.paging;
        Total total = Total.of(paging);
        long all = total.in(resource.first.headers(), resource.first.json());
        if (all == Total.UNKNOWN
                || filtered.rows().isEmpty()
                || filtered.rows().size() == resource.rowLimit
                || all != total.in(filtered.first().headers(), filtered.first().json())) {
            return false;
        }
        resource.paging = new Envelope(
                paging.item(),
                paging.items(),
                null,
                paging.next(),
                paging.extensions().without(Total.class));
        resource.envelope.computeIfPresent(
                "total", (key, guess) -> new Guess(guess.yaml(), guess.evidence(), "it stays the same under a filter"));
        if (resource.rowLimit > 0 && !resource.whole) {
            resource.pagingDoubt = "its list may go on in an unknown way";
        }
        return true;
    }

    /** Whether the response has every known row of these keys, and no row of another key. */
    boolean isObeyed(LearnedLookup lookup, List<String> keys) {
        Pages pages = ask(lookup, keys);
        return pages.isReadable()
                && new HashSet<>(resource.identities(pages.rows())).containsAll(resource.identities(rowsOf(keys)));
    }

    /** Whether the response shows that the service did not simply ignore the filter. A refusal shows that too. */
    boolean leavesOutOthers(LearnedLookup lookup, List<String> keys) {
        Pages.End end = ask(lookup, keys).end();
        return end != Pages.End.UNEXPECTED_ROW && end != Pages.End.UNKNOWN;
    }

    List<Json> rowsOf(List<String> keys) {
        return resource.rows.stream().filter(row -> field.matches(row, keys)).toList();
    }

    /**
     * The known keys, with those first that prove the most in the fewest calls: keys that share an array with others,
     * then keys with few rows.
     */
    List<String> keys() {
        Map<String, Integer> counts = new LinkedHashMap<>();
        Set<String> inArrays = new HashSet<>();
        for (Json row : resource.rows) {
            List<String> own = field.in(row);
            own.forEach(key -> counts.merge(key, 1, Integer::sum));
            inArrays.addAll(own.size() > 1 ? own : List.of());
        }
        return counts.keySet().stream()
                .sorted(Comparator.comparing((String key) -> ResponseHints.isPlaceholder(Key.of(key)))
                        .thenComparing(key -> !inArrays.contains(key))
                        .thenComparing(key -> counts.getOrDefault(key, 0)))
                .toList();
    }
}
