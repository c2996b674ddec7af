package dev.inlay.gateway.internal.doctor;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.config.KeyLines;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Asks a {@code get} or a {@code find} for one real key at a time, and holds the answers against what is known. */
final class LookupCheck {
    private final Resource resource;
    private final Lookup lookup;
    private final ConfigLocation place;
    private final KeyLines file;
    private final ProbeClient calls;
    private final Report report;
    private final EnvelopeCheck envelopes;
    /** The keys of rows that were seen. */
    private final List<Key> real;
    /** Those, and then the keys that others hold. */
    private final List<Key> keys;

    LookupCheck(Resource resource, Lookup lookup, RowSampler samples, KeyLines file, ProbeClient calls, Report report) {
        this.resource = resource;
        this.lookup = lookup;
        this.place = ConfigLocation.of(file, resource, lookup);
        this.file = file;
        this.calls = calls;
        this.report = report;
        this.envelopes = new EnvelopeCheck(report, file);
        this.real = ResponseHints.keys(samples.of(resource), lookup.fields()).stream()
                .map(lookup::key)
                .distinct()
                .toList();
        this.keys = Stream.concat(
                        real.stream(),
                        samples.hearsay(resource, lookup.fields()).stream().map(lookup::key))
                .distinct()
                .toList();
    }

    /** Whether it could be judged. */
    boolean run() {
        if (!calls.mayCall(resource, lookup, place)) {
            return false;
        }
        if (keys.isEmpty()) {
            report.unchecked(
                    place.lines(),
                    place.name() + ": no real key is known",
                    "give an ID with --key " + resource + "=ID");
            return false;
        }
        // The last key: a service that ignores it answers with its first rows.
        Key key = real.isEmpty() ? keys.get(0) : real.get(real.size() - 1);
        ProbeResult reading = ask(key);
        if (reading.isAbsent() && !lookup.batch()) {
            return notFound(key, reading);
        }
        if (!reading.isAnswered()) {
            calls.reportFailure(place, resource, reading);
            return false;
        }
        boolean sound = lookup.one() ? entity(key, reading) : list(key, reading);
        if (sound) {
            new CacheCheck(file, report).run(resource, place, reading);
        }
        return sound
                && (!lookup.batch()
                        || new BatchCheck(resource, lookup, place, calls, report, envelopes).run(real, keys));
    }

    private ProbeResult ask(Key key) {
        return calls.lookup(resource, lookup, List.of(key));
    }

    private boolean notFound(Key key, ProbeResult reading) {
        if (real.contains(key)) {
            report.fault(
                    place.lines(),
                    place.name() + ": " + reading.call
                            + (reading.isAbsent() ? " answered " + reading.status : " gave no row")
                            + ", though a row with " + lookup.fields() + " = " + key + " exists",
                    "correct its URL, or the field that it takes");
        } else {
            report.unchecked(
                    place.lines(),
                    place.name() + ": " + reading.call + " gave no row",
                    "give a real ID with --key " + resource + "=ID");
        }
        return false;
    }

    private boolean isOf(Json row, Key key) {
        return ResponseHints.keys(List.of(row), lookup.fields()).stream()
                .map(lookup::key)
                .anyMatch(key::equals);
    }

    private boolean entity(Key key, ProbeResult reading) {
        if (!envelopes.findsEntity(place, lookup.envelope(), reading, row -> isOf(row, key))) {
            return false;
        }
        if (reading.rows.isEmpty()) {
            return notFound(key, reading);
        }
        Json entity = reading.rows.get(0);
        if (isOf(entity, key)
                || !(ResponseHints.has(entity, lookup.fields())
                        || reading.found().isEmpty())) {
            return true;
        }
        if (reading.found().isEmpty() || isIgnored(key, reading)) {
            return unmatched(key, reading);
        }
        report.warning(
                place.lines(),
                place.name() + ": " + reading.call + " answered with the row " + Key.of(entity, lookup.fields()),
                ResponseHints.holder(entity, key)
                        .map(path -> "set 'id: " + path + "', if that is what the URL takes")
                        .orElse("see that the URL takes " + lookup.fields()));
        return true;
    }

    private boolean list(Key key, ProbeResult reading) {
        if (lookup.keyed()
                && reading.found().isEmpty()
                && !reading.first.children().isEmpty()) {
            Optional<String> map = ResponseHints.object(reading.first, holder -> holder.get(key.text()) != null)
                    .filter(path -> !path.equals(lookup.envelope().items().toString()));
            if (map.isPresent()) {
                report.fault(
                        place.of("items"),
                        place.name() + ": " + reading.call + " has no map of keys at '"
                                + lookup.envelope().items() + "'",
                        "set 'items: " + map.get() + "'");
                return false;
            }
        }
        if (!envelopes.findsRows(place, lookup.envelope(), reading, lookup.fields())) {
            return false;
        }
        if (reading.rows.isEmpty()) {
            return notFound(key, reading);
        }
        if (reading.found().isEmpty() || (!reading.strays().isEmpty() && isIgnored(key, reading))) {
            return unmatched(key, reading);
        }
        if (!reading.strays().isEmpty()) {
            report.warning(
                    place.lines(),
                    place.name() + ": " + reading.call + " also gave "
                            + Report.counted(reading.strays().size(), "row")
                            + " of other keys, which the gateway drops",
                    "use a parameter that matches exactly, if there is one");
        } else if (real.size() < 2 && isIgnored(key, reading)) {
            // With one key in all the rows, a whole list looks like a filtered one.
            return unmatched(key, reading);
        }
        return lookup.isOn(resource.id()) || envelopes.readsToEnd(place, lookup.envelope(), reading);
    }

    /** Whether another key gets the very same rows. */
    private boolean isIgnored(Key key, ProbeResult reading) {
        Key other = keys.stream()
                .filter(each ->
                        !each.equals(key) && reading.rows.stream().noneMatch(row -> isOf(row, key) && isOf(row, each)))
                .findFirst()
                .orElse(lookup.fields().size() == 1 ? madeUp(key) : key);
        return !other.equals(key) && ask(other).rows.equals(reading.rows);
    }

    /** A key of the same form, so that the service has no reason to refuse it. */
    private static Key madeUp(Key key) {
        String text = key.text();
        String other = text.substring(0, text.length() - 1) + (text.endsWith("7") ? "8" : "7");
        return key.values().get(0).isNumber() ? requireNonNull(Key.of(Json.parse(other))) : Key.of(other);
    }

    private boolean unmatched(Key key, ProbeResult reading) {
        String what = place.name() + ": " + reading.call;
        if (isIgnored(key, reading)) {
            report.fault(
                    place.lines(),
                    what + " gives the same rows whatever the key, so the service ignores that parameter",
                    "use the parameter that the service filters by"
                            + (lookup.isOn(resource.id()) && resource.get() != null && lookup != resource.get()
                                    ? "; or remove this 'find', and 'get' serves"
                                    : ""));
            return false;
        }
        Optional<String> field = reading.rows.stream()
                .map(row -> ResponseHints.holder(row, key))
                .flatMap(Optional::stream)
                .findFirst();
        report.fault(
                place.lines(),
                what + " gave rows, but none has " + key + " at " + lookup.fields()
                        + ", so the gateway would drop them all",
                field.map(path -> lookup.isOn(resource.id())
                                ? "set 'id: " + path + "', and make it the key of this 'find'"
                                : "make '" + path + "' the key of this 'find'")
                        .orElse("make its key the field that the parameter filters by"));
        return false;
    }
}
