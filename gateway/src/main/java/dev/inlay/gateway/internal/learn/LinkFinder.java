package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the fields whose URLs lead to related rows, as HAL's links do. Only URLs below a known list are followed. */
record LinkFinder(LearnedResource holder, List<LearnedResource> resources) {
    /** An association may be unset in the first rows. */
    private static final int MAX_TRIES = 5;

    void find() {
        for (String field : ResponseShapes.fields(holder.rows)) {
            FieldName name = FieldName.of(field.replaceFirst("\\.(related|self)$", ""));
            boolean isLink = (name.suffix().matches("url|uri|href") || field.matches("(.*\\.)?links\\..*"))
                    && !name.noun().isEmpty()
                    && !field.startsWith("_embedded.")
                    && !field.matches("(.*\\.)?self(\\.href)?")
                    && holder.references.values().stream()
                            .noneMatch(known -> known.from().path().equals(field));
            if (isLink) {
                examine(field, name);
            }
        }
    }

    private void examine(String field, FieldName name) {
        int tries = 0;
        for (Json row : holder.rows) {
            Json value = JsonPath.of(field).get(row);
            Address url =
                    value != null && ResponseShapes.isUrl(value.text()) ? holder.address.resolve(value.text()) : null;
            Address self = IdFields.selfUrl(row).map(holder.address::resolve).orElse(null);
            LearnedResource owner =
                    url == null || url.equals(self) || url.target().contains("%7B") ? null : above(url);
            if (url == null || owner == null || !mayFetch(owner, url)) {
                continue;
            }
            Observation response = owner.fetch(url.target());
            String suffix = self != null && url.base().equals(self.base() + "/" + url.lastSegment())
                    ? "/" + url.lastSegment()
                    : "";
            Optional<LearnedResource.Link> link = link(field, name, owner, response, suffix);
            if (link.isPresent()) {
                String written = field.replaceFirst("^_links\\.([\\w-]+)\\.href$", "$1");
                Set<String> taken = new HashSet<>(holder.references.keySet());
                taken.addAll(holder.links.keySet());
                holder.links.put(
                        NameWords.unique(written.equals(field) ? NameWords.name(name.noun(), "link") : written, taken),
                        link.get());
                return;
            }
            if (!response.isUnknown() && ++tries == MAX_TRIES) {
                return;
            }
        }
    }

    /** A query in a recorded row may repeat the recorded request's, so it is not sent. */
    private boolean mayFetch(LearnedResource owner, Address url) {
        boolean recorded = !holder.isLive() || !holder.hasList();
        return !url.isAction() && !(recorded && owner.isLive() && !url.query().isEmpty());
    }

    /** The resource below whose list an address lies. */
    private @Nullable LearnedResource above(Address url) {
        return resources.stream()
                .filter(resource -> resource.service.isAt(url))
                .filter(resource -> (url.base() + "/").startsWith(resource.address.base() + "/"))
                .max(Comparator.comparing(resource -> resource.address.base().length()))
                .orElse(null);
    }

    private Optional<LearnedResource.Link> link(
            String field, FieldName name, LearnedResource owner, Observation response, String suffix) {
        Json body = response.json();
        boolean isRow = IdFields.selfUrl(body)
                .map(owner.address::resolve)
                .filter(self -> rowOf(self) != null)
                .isPresent();
        Optional<String> items = isRow ? Optional.empty() : ResponseShapes.items(response);
        Optional<String> place = items.or(() -> ResponseHints.object(
                        body, row -> IdFields.selfUrl(row).isPresent() || row.get("id") != null)
                .filter(ResponseShapes::isPlainPath));
        if (place.isEmpty()) {
            return Optional.empty();
        }
        List<Json> rows = JsonPath.of(place.get()).all(body);
        LearnedResource target = target(name, owner, rows);
        if (target == null || target.service != owner.service) {
            return Optional.empty();
        }
        boolean many = items.isPresent();
        Map<String, String> envelope = new LinkedHashMap<>();
        Guess item = target.envelope.get("item");
        String inherited = many ? YamlQuoting.value(target.items) : item == null ? "." : item.yaml();
        if (!YamlQuoting.value(place.get()).equals(inherited) && !body.isArray()) {
            envelope.put(many ? "items" : "item", YamlQuoting.value(place.get()));
        }
        if (many && envelope.isEmpty()) {
            Pages.End end = Pages.read(target, response.address().target(), target.paging, 2)
                    .end();
            // An association often has all its rows at once, and ignores the parameter by which its list pages.
            if (end == Pages.End.FAILED) {
                envelope.put("next", "next");
            }
        }
        return Optional.of(new LearnedResource.Link(
                field,
                target,
                many,
                envelope,
                suffix,
                "that URL gave " + (many ? "rows" : "a row") + " of " + target.name));
    }

    /** The resource that the rows' own URLs name; failing that, one that the link is named after and has such rows. */
    private @Nullable LearnedResource target(FieldName name, LearnedResource owner, List<Json> rows) {
        Predicate<LearnedResource> named = resource -> name.fit(holder, resource, false) == FieldName.Fit.EXACT;
        Stream<LearnedResource> byUrl = rows.stream()
                .flatMap(row -> IdFields.selfUrl(row).map(owner.address::resolve).map(this::rowOf).stream());
        Stream<LearnedResource> byName = resources.stream()
                .filter(named)
                .filter(resource -> !rows.isEmpty()
                        && resource.id != null
                        && !resource.id.in(rows).isEmpty());
        return Stream.concat(byUrl, byName)
                .min(Comparator.comparing(resource -> !named.test(resource)))
                .orElse(null);
    }

    /** The resource that has a row at this address. */
    private @Nullable LearnedResource rowOf(Address url) {
        LearnedResource above = above(url);
        return above != null && above.address.base().equals(url.collection().base()) ? above : null;
    }
}
