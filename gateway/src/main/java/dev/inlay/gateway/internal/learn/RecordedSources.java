package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Percent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds the resources in a recording. Those on an origin that may be probed are then read from the live service. */
record RecordedSources(Recording recording, Prober prober, Inventory inventory, Collection<String> warnings) {
    void read() {
        warnOfUnreadable();
        List<Observation> all = recording.all();
        Map<Address, List<Observation>> rows = new LinkedHashMap<>();
        Map<Address, List<Observation>> pages = new LinkedHashMap<>();
        Set<String> rowPaths = new HashSet<>();
        for (Observation seen : all) {
            boolean isRow = row(seen).isPresent();
            if (isRow) {
                rowPaths.add(seen.address().origin() + seen.address().base());
                rows.computeIfAbsent(seen.address().collection(), first -> new ArrayList<>())
                        .add(seen);
            } else if (ResponseShapes.items(seen).isPresent()) {
                pages.computeIfAbsent(seen.address().withoutQuery(), first -> new ArrayList<>())
                        .add(seen);
            }
        }
        pages.forEach((list, seen) -> seen.forEach(page -> rowPaths.addAll(rowPaths(page))));
        PathKeys keys = new PathKeys(all.stream().map(Observation::json));
        pages.keySet().removeIf(list -> list.isAction() || holdsKey(list, rowPaths, keys));
        rows.keySet().removeIf(list -> list.base().isEmpty() || list.isAction() || holdsKey(list, rowPaths, keys));
        pages.forEach(this::addList);
        rows.forEach(this::addRows);
        for (Observation seen : all) {
            String origin = seen.address().origin();
            inventory.services().stream()
                    .filter(service -> service.origin.equals(origin))
                    .forEach(service -> {
                        service.forwardHeaders.addAll(recording.credentialHeaders(origin));
                        service.forwardQuery.addAll(recording.credentialParameters(origin));
                        seen.address().query().parameters().forEach(each -> service.ownParameters.add(each.name()));
                    });
        }
    }

    /** The warning names no path, because a path may hold a key. */
    private void warnOfUnreadable() {
        recording.unreadable().stream()
                .collect(Collectors.groupingBy(Address::origin, LinkedHashMap::new, Collectors.counting()))
                .forEach((origin, count) -> warnings.add(origin + ": the recording lacks the whole body of " + count
                        + " of its JSON responses, so the draft may lack a list; browsers cut or omit large bodies"));
    }

    /** The row of a response whose path ends in a key that the row holds. */
    private static Optional<Json> row(Observation seen) {
        String key = seen.address().lastSegment();
        Predicate<Json> holdsKey = row ->
                row.children().stream().anyMatch(field -> field.text().equals(key) && IdFields.isKeyName(field.name()))
                        || (IdFields.selfUrl(row)
                                        .filter(url -> url.matches(".*/" + Pattern.quote(key) + "/?"))
                                        .isPresent()
                                && PathKeys.hasKeyForm(key));
        return ResponseHints.object(seen.json(), holdsKey)
                .map(path -> JsonPath.of(path).get(seen.json()));
    }

    /** The paths that the rows of a page would have, by any of their fields. */
    private static List<String> rowPaths(Observation page) {
        JsonPath items = JsonPath.of(ResponseShapes.items(page).orElseThrow());
        return items.all(page.json()).stream()
                .flatMap(row -> row.children().stream())
                .filter(field -> IdFields.isKeyName(field.name()) && field.isString())
                .map(field -> page.address().origin() + page.address().rowBase() + "/" + Percent.encode(field.text()))
                .toList();
    }

    /** A path that holds a key would put data into the draft, so its list is left out. */
    private boolean holdsKey(Address list, Set<String> rowPaths, PathKeys keys) {
        String[] segments = list.base().split("/", -1);
        String[] masked = keys.masked(list).split("/", -1);
        String path = list.origin();
        for (int i = 1; i < segments.length; i++) {
            path += "/" + segments[i];
            if (rowPaths.contains(path)) {
                masked[i] = "{key}";
            }
        }
        if (Arrays.equals(segments, masked)) {
            return false;
        }
        warnings.add(
                list.origin() + String.join("/", masked)
                        + " is no resource of the draft, since its path seems to hold a key; give its URL as a source to add it");
        return true;
    }

    private void addList(Address list, List<Observation> pages) {
        if (prober.mayCall(list.origin())) {
            Observation live = prober.get(list);
            Optional<String> items = ResponseShapes.items(live);
            if (items.isPresent()) {
                inventory.add(prober, live, items.get());
                return;
            }
            warnings.add(list + " is drafted from the recording alone: "
                    + (live.isSuccessful() ? "it is no list now" : UrlSources.refusal(live)));
        }
        Observation first = Collections.min(
                pages,
                Comparator.comparing(page -> page.address().query().parameters().size()));
        LearnedResource resource =
                inventory.add(recording, first, ResponseShapes.items(first).orElseThrow());
        if (!resource.isLive()) {
            resource.id = IdFields.of(resource);
            pages.forEach(page -> resource.addRows(resource.rowsOf(page)));
        }
    }

    private void addRows(Address list, List<Observation> responses) {
        Address one = responses.get(0).address().withoutQuery();
        boolean live = prober.mayCall(list.origin())
                && !recording.isSecret(one.lastSegment())
                && prober.get(one).isSuccessful();
        Observation first = live ? prober.get(list) : Observation.unknown(list, "");
        Optional<String> items = ResponseShapes.items(first);
        LearnedResource resource = inventory.add(
                live ? prober : recording,
                items.isPresent() ? first : Observation.unknown(list, ""),
                items.orElse("."));
        resource.service.noteHeaders(responses.get(0));
        if (!resource.isLive() || !resource.hasList()) {
            resource.id = IdFields.of(resource);
            resource.addRows(
                    responses.stream().flatMap(seen -> row(seen).stream()).toList());
        }
    }
}
