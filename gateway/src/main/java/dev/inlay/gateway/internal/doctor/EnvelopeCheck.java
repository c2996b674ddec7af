package dev.inlay.gateway.internal.doctor;

import static java.util.Objects.requireNonNull;

import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.internal.config.KeyLines;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Envelope;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Checks a response against the envelope settings {@code items} and {@code item}. */
record EnvelopeCheck(Report report, KeyLines file) {
    /** Returns whether the gateway would find the rows. An empty list is a fault if the body has rows elsewhere. */
    boolean findsRows(ConfigLocation location, Envelope envelope, ProbeResult result, List<JsonPath> fields) {
        Json body = result.first;
        if (hasSubclasses(location, envelope, result, fields)) {
            return false;
        }
        Optional<String> elsewhere =
                result.wrongShape || (result.rows.isEmpty() && envelope.items().get(body) == null)
                        ? ResponseHints.list(body, fields)
                        : Optional.empty();
        if (!result.wrongShape && elsewhere.isEmpty()) {
            return true;
        }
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
            return true;
        }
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
