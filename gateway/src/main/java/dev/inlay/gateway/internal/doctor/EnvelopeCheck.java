package dev.inlay.gateway.internal.doctor;

import static java.util.Objects.requireNonNull;

import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.internal.config.KeyLines;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Envelope;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Checks a response against the envelope settings {@code items} and {@code item}. */
record EnvelopeCheck(Report report, KeyLines file) {
    private static final Pattern WRAPPER =
            Pattern.compile("(?i)((d|data|result|item|record|payload|response|value|entity|body)(\\.|$))+");

    /** Returns whether the gateway would find the rows. An empty list is a fault if the body has rows elsewhere. */
    boolean findsRows(ConfigLocation location, Envelope envelope, ProbeResult result, List<JsonPath> fields) {
        Json body = result.first;
        if (hasSubclasses(location, envelope, result, fields)) {
            report.remedies().keep(location, "items");
            return false;
        }
        Optional<String> elsewhere =
                result.wrongShape || (result.rows.isEmpty() && envelope.items().get(body) == null)
                        ? ResponseHints.list(body, fields)
                        : Optional.empty();
        if (!result.wrongShape && elsewhere.isEmpty()) {
            if (body.isObject() && (!result.rows.isEmpty() || envelope.items().get(body) != null)) {
                report.remedies().keep(location, "items");
            } else {
                report.remedies().indifferent(location);
            }
            return true;
        }
        // The fields may be misspelt too, and a body with one list has its rows there whatever they hold.
        Optional<String> sure = onlyList(body, fields)
                .or(() -> onlyList(body, List.of())
                        .filter(path -> !path.matches("(?i).*(link|error|warning|message)s?")));
        report.remedies().change(location, "items", sure);
        report.fault(
                location.of("items"),
                location.name() + ": " + result.call + " has no list at '" + envelope.items()
                        + "', so the gateway would " + (result.wrongShape ? "fail" : "see no rows"),
                elsewhere
                        .map(path -> "set 'items: " + path + "'")
                        .orElse(
                                "set 'items' to the path of the rows; or 'keyed: true' for a map of key to row, or 'one: true' for one entity"));
        return false;
    }

    /** The path of a body's rows, if just one of its arrays has objects with these fields. */
    static Optional<String> onlyList(Json body, List<JsonPath> fields) {
        return only(ResponseHints.members(body).entrySet().stream()
                .filter(member -> member.getValue().isArray()
                        && member.getValue().children().stream()
                                .anyMatch(row -> row.isObject() && ResponseHints.has(row, fields)))
                .map(Map.Entry::getKey));
    }

    /**
     * The path of a body's entity, if just one object can be it. An entity that lacks its id may hold another that has
     * one, such as its author, so where the gateway finds an object now, the new path must look like a wrapper.
     */
    private static Optional<String> onlyEntity(Json body, boolean findsOneNow, Predicate<Json> isEntity) {
        if (body.isObject() && isEntity.test(body)) {
            return Optional.of(".").filter(root -> !findsOneNow);
        }
        return only(ResponseHints.members(body).entrySet().stream()
                .filter(member -> member.getValue().isObject() && isEntity.test(member.getValue()))
                .map(Map.Entry::getKey)
                .filter(path -> !findsOneNow
                        || WRAPPER.matcher(path).matches()
                        || (body.children().size() == 1 && !path.contains("."))));
    }

    private static Optional<String> only(Stream<String> paths) {
        List<String> all = paths.toList();
        return all.size() == 1 ? Optional.of(all.get(0)) : Optional.empty();
    }

    /** Spring Data REST puts the rows of each subclass under a name of its own in {@code _embedded}. */
    private boolean hasSubclasses(
            ConfigLocation location, Envelope envelope, ProbeResult result, List<JsonPath> fields) {
        List<String> items = envelope.items().parts();
        if (items.size() != 2
                || !items.get(0).equals("_embedded")
                || items.get(1).equals("*")) {
            return false;
        }
        Optional<String> other = result.pages.stream()
                .flatMap(page -> Stream.ofNullable(page.body().get("_embedded")))
                .flatMap(embedded -> embedded.children().stream())
                .filter(member -> member.isArray()
                        && !member.name().equals(items.get(1))
                        && member.children().stream().anyMatch(row -> ResponseHints.has(row, fields)))
                .map(Json::name)
                .findFirst();
        if (other.isEmpty() || result.rows.isEmpty()) {
            return false;
        }
        report.warning(
                location.of("items"),
                location.name() + ": " + result.call + " also has rows at '_embedded." + other.get()
                        + "', which the gateway would not see",
                "set 'items: _embedded.*', if those are rows of this list");
        return true;
    }

    /** Returns whether the gateway would find the entity. If an object matches the predicate, it must be that one. */
    boolean findsEntity(ConfigLocation location, Envelope envelope, ProbeResult result, Predicate<Json> isEntity) {
        Json entity = envelope.entity(result.first);
        boolean found = entity != null && entity.isObject();
        Optional<String> elsewhere = ResponseHints.object(result.first, isEntity);
        if (result.status == 204 || (found && (isEntity.test(requireNonNull(entity)) || elsewhere.isEmpty()))) {
            report.remedies().keep(location, "item");
            return true;
        }
        report.remedies().change(location, "item", onlyEntity(result.first, found, isEntity));
        report.fault(
                location.of("item"),
                location.name() + ": " + result.call
                        + elsewhere
                                .map(path -> " has its entity at '" + path + "', not")
                                .orElse(" has no entity") + " at '" + envelope.item() + "'",
                elsewhere.map(path -> "set 'item: " + path + "'").orElse("set 'item' to the path of the entity"));
        return false;
    }

    /** Whether the gateway would read the list to its end. */
    boolean readsToEnd(ConfigLocation location, Envelope envelope, ProbeResult result) {
        return result.pages.isEmpty() || new PagingCheck(report, file, location, envelope, result).readsToEnd();
    }
}
