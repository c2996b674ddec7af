package dev.inlay.gateway.internal.doctor;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.config.KeyLines;
import dev.inlay.internal.load.Pagination;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Envelope;
import dev.inlay.model.Paging;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** Checks a response against the envelope settings {@code items}, {@code item}, {@code next} and {@code total}. */
record EnvelopeCheck(Report report, KeyLines file) {
    /** Returns whether the gateway would find the rows. An empty list is a fault if the body has rows elsewhere. */
    boolean findsRows(ConfigLocation location, Envelope envelope, ProbeResult result, List<JsonPath> fields) {
        Json body = result.first;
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
        String what = location.name() + ": " + result.call;
        Json total = envelope.total() == null ? null : envelope.total().get(result.first);
        if (envelope.total() != null && total == null && result.first.isObject() && result.keys.isEmpty()) {
            report.warning(
                    location.of("total"),
                    what + " has no count at '" + envelope.total() + "'",
                    "correct 'total', or remove it");
        }
        Optional<Map.Entry<String, Json>> nextPageHint = ResponseHints.nextPageHint(result.last);
        if (result.end == ProbeResult.End.REFUSED) {
            boolean outside = result.problem.contains("aliases");
            report.fault(
                    outside ? file.at("services", result.service.name(), "aliases") : location.of("next"),
                    what + ": " + result.problem,
                    outside
                            ? "add the base URL of its links to 'aliases'"
                            : nextPageHint.map(EnvelopeCheck::paging).orElse("correct 'next'"));
        } else if (result.end == ProbeResult.End.REPEATS) {
            report.fault(
                    location.of("next"),
                    what + " gave the same rows again as its next page, so the gateway would never reach the end",
                    "correct 'next': the service ignores that parameter");
        } else if (result.end == ProbeResult.End.COMPLETE
                && nextPageHint.isPresent()
                && !Pagination.goesOn(envelope.next(), result.headers, result.last, 0)
                && !isCounted(envelope)) {
            report.fault(
                    location.of("next"),
                    what + " goes on at '" + nextPageHint.get().getKey() + "', which the gateway would not follow",
                    paging(nextPageHint.get()));
        } else if (result.end == ProbeResult.End.COMPLETE
                && total != null
                && total.text().matches("\\d{1,15}")
                && Long.parseLong(total.text()) > result.rows.size()) {
            report.fault(
                    location.of("next"),
                    what + " counts " + total.text() + " rows, and the gateway would read " + result.rows.size(),
                    "say in 'next' how the list pages");
        } else {
            return true;
        }
        return false;
    }

    private static boolean isCounted(Envelope envelope) {
        return envelope.next() instanceof Paging.Numbered || envelope.next() instanceof Paging.Offset;
    }

    private static String paging(Map.Entry<String, Json> nextPageHint) {
        if (nextPageHint.getValue().isBoolean()) {
            return "say in 'next' how the list pages";
        }
        return nextPageHint.getValue().text().matches("(?s)(https?://|[/?]).*")
                ? "set 'next: " + nextPageHint.getKey() + "'"
                : "set 'next: {cursor: " + nextPageHint.getKey() + ", param: NAME}', with the parameter that takes it";
    }
}
