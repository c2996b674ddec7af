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

/** Holds an answer against {@code items}, {@code item}, {@code next} and {@code total}. */
record EnvelopeCheck(Report report, KeyLines file) {
    /** Whether the gateway would find the list's rows. An empty list is suspect where rows stand elsewhere. */
    boolean findsRows(ConfigLocation place, Envelope envelope, ProbeResult reading, List<JsonPath> fields) {
        Json body = reading.first;
        Optional<String> elsewhere = reading.wrongShape
                        || (reading.rows.isEmpty() && envelope.items().get(body) == null)
                ? ResponseHints.list(body, fields)
                : Optional.empty();
        if (!reading.wrongShape && elsewhere.isEmpty()) {
            return true;
        }
        report.fault(
                place.of("items"),
                place.name() + ": " + reading.call + " has no list at '" + envelope.items() + "', so the gateway would "
                        + (reading.wrongShape ? "fail" : "see no rows"),
                elsewhere
                        .map(path -> "set 'items: " + path + "'")
                        .orElse(
                                "set 'items' to the path of the rows; or 'keyed: true' for a map of key to row, or 'one: true' for one entity"));
        return false;
    }

    /** Whether the gateway would find the entity: the object that passes the test, where there is one. */
    boolean findsEntity(ConfigLocation place, Envelope envelope, ProbeResult reading, Predicate<Json> isIt) {
        Json entity = envelope.entity(reading.first);
        boolean found = entity != null && entity.isObject();
        Optional<String> elsewhere = ResponseHints.object(reading.first, isIt);
        if (reading.status == 204 || (found && (isIt.test(requireNonNull(entity)) || elsewhere.isEmpty()))) {
            return true;
        }
        report.fault(
                place.of("item"),
                place.name() + ": " + reading.call
                        + elsewhere
                                .map(path -> " has its entity at '" + path + "', not")
                                .orElse(" has no entity") + " at '" + envelope.item() + "'",
                elsewhere.map(path -> "set 'item: " + path + "'").orElse("set 'item' to the path of the entity"));
        return false;
    }

    /** Whether the gateway would read the list to its end. */
    boolean readsToEnd(ConfigLocation place, Envelope envelope, ProbeResult reading) {
        String what = place.name() + ": " + reading.call;
        Json total = envelope.total() == null ? null : envelope.total().get(reading.first);
        if (envelope.total() != null && total == null && reading.first.isObject() && reading.keys.isEmpty()) {
            report.warning(
                    place.of("total"),
                    what + " has no count at '" + envelope.total() + "'",
                    "correct 'total', or remove it");
        }
        Optional<Map.Entry<String, Json>> onward = ResponseHints.onward(reading.last);
        if (reading.end == ProbeResult.End.REFUSED) {
            boolean outside = reading.problem.contains("aliases");
            report.fault(
                    outside ? file.at("services", reading.service.name(), "aliases") : place.of("next"),
                    what + ": " + reading.problem,
                    outside
                            ? "add the base URL of its links to 'aliases'"
                            : onward.map(EnvelopeCheck::paging).orElse("correct 'next'"));
        } else if (reading.end == ProbeResult.End.REPEATS) {
            report.fault(
                    place.of("next"),
                    what + " gave the same rows again as its next page, so the gateway would never reach the end",
                    "correct 'next': the service ignores that parameter");
        } else if (reading.end == ProbeResult.End.COMPLETE
                && onward.isPresent()
                && !Pagination.goesOn(envelope.next(), reading.headers, reading.last, 0)
                && !isCounted(envelope)) {
            report.fault(
                    place.of("next"),
                    what + " goes on at '" + onward.get().getKey() + "', which the gateway would not follow",
                    paging(onward.get()));
        } else if (reading.end == ProbeResult.End.COMPLETE
                && total != null
                && total.text().matches("\\d{1,15}")
                && Long.parseLong(total.text()) > reading.rows.size()) {
            report.fault(
                    place.of("next"),
                    what + " counts " + total.text() + " rows, and the gateway would read " + reading.rows.size(),
                    "say in 'next' how the list pages");
        } else {
            return true;
        }
        return false;
    }

    private static boolean isCounted(Envelope envelope) {
        return envelope.next() instanceof Paging.Numbered || envelope.next() instanceof Paging.Offset;
    }

    private static String paging(Map.Entry<String, Json> onward) {
        if (onward.getValue().isBoolean()) {
            return "say in 'next' how the list pages";
        }
        return onward.getValue().text().matches("(?s)(https?://|[/?]).*")
                ? "set 'next: " + onward.getKey() + "'"
                : "set 'next: {cursor: " + onward.getKey() + ", param: NAME}', with the parameter that takes it";
    }
}
