package dev.inlay.gateway.internal.doctor;

import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.internal.load.KeyField;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Relation;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Explains keys of a reference that lead to no row: as several keys, as a placeholder, or as another spelling. */
record ReferenceHints(Relation.Forward forward, ProbeClient client) {
    /** The separator in a string that is no key as a whole, and whose first part is one. */
    Optional<String> separator(List<Key> keys) {
        if (forward.reference().from().size() > 1
                || KeyField.of(forward.reference().extensions()).split() != null) {
            return Optional.empty();
        }
        return Stream.of(",", ";", "|", " ")
                .filter(separator -> keys.stream()
                        .filter(key -> key.text().contains(separator))
                        .limit(1)
                        .anyMatch(key -> !exists(key)
                                && new KeyField(List.of(), separator)
                                        .keysIn(key).stream().limit(2).anyMatch(this::exists)))
                .findFirst();
    }

    /** The value of {@code none} for the keys that look like placeholders. */
    Optional<String> none(List<Key> missing) {
        List<Key> placeholders =
                missing.stream().filter(ResponseHints::isPlaceholder).toList();
        List<Json> all = Stream.concat(
                        KeyField.of(forward.reference().extensions()).none().stream(), placeholders.stream())
                .map(key -> key.values().get(0))
                .toList();
        return placeholders.isEmpty() ? Optional.empty() : Optional.of(all.toString());
    }

    /** A key that got no row, although its response has one whose key differs only in letter case. */
    static Optional<Key> inOtherCase(Lookup lookup, ProbeResult result) {
        List<Key> answered = ResponseHints.keys(result.rows, lookup.fields(), lookup.extensions()).stream()
                .map(key -> lookup.keyAsWritten(key).foldCase())
                .toList();
        return result.keys.stream()
                .filter(key -> result.rowsOf(key).isEmpty() && answered.contains(key.foldCase()))
                .findFirst();
    }

    private boolean exists(Key key) {
        Lookup lookup = forward.lookup();
        return !client.lookup(forward.target(), lookup, List.of(lookup.keyAsWritten(key)))
                .found()
                .isEmpty();
    }
}
