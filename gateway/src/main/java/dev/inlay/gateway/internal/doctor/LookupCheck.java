package dev.inlay.gateway.internal.doctor;

import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.internal.config.KeyLines;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Checks a {@code get} or a {@code find} by calling it with real keys and comparing the responses with known rows. */
final class LookupCheck {
    private final Resource resource;
    private final Lookup lookup;
    private final ConfigLocation location;
    private final KeyLines file;
    private final ProbeClient client;
    private final Report report;
    private final EnvelopeCheck envelopes;
    private final List<Json> rows;
    /** The keys of rows that were seen. */
    private final List<Key> real;
    /** The real keys, followed by the keys that other resources refer to. */
    private final List<Key> keys;

    LookupCheck(
            Resource resource, Lookup lookup, RowSampler sampler, KeyLines file, ProbeClient client, Report report) {
        this.resource = resource;
        this.lookup = lookup;
        this.location = ConfigLocation.of(file, resource, lookup);
        this.file = file;
        this.client = client;
        this.report = report;
        this.envelopes = new EnvelopeCheck(report, file);
        this.rows = sampler.of(resource);
        this.real = ResponseHints.keys(rows, lookup.fields(), lookup.extensions()).stream()
                .map(lookup::keyAsWritten)
                .distinct()
                .toList();
        this.keys = Stream.concat(
                        real.stream(),
                        sampler.candidateKeys(resource, lookup.fields()).stream()
                                .map(lookup::keyAsWritten))
                .distinct()
                .toList();
    }

    /** Runs the check, and returns whether it reached a result. */
    boolean run() {
        if (!client.mayCall(resource, lookup, location)) {
            return false;
        }
        if (keys.isEmpty()) {
            report.unchecked(
                    location.lines(),
                    location.name() + ": no real key is known",
                    "give an ID with --key " + resource + "=ID");
            return false;
        }
        // The last key is used, because a service that ignores the key responds with its first rows.
        Key key = real.isEmpty() ? keys.get(0) : real.get(real.size() - 1);
        ProbeResult result = bySelfUrl(key).orElseGet(() -> probe(key));
        if (takesAnotherField(key)) {
            return false;
        }
        if (result.found().isEmpty() && explainsNoRow(key, result)) {
            return false;
        }
        if (result.isAbsent() && (!lookup.batch() || !real.contains(key) || result.isSuccessful())) {
            return notFound(key, result);
        }
        if (!result.isSuccessful()) {
            client.failures().reportLookup(location, resource, result);
            return false;
        }
        boolean valid = lookup.one() ? entity(key, result) : list(key, result);
        if (valid) {
            new CacheCheck(file, report).run(resource, location, result);
        }
        return valid
                && (!lookup.batch()
                        || new BatchCheck(resource, lookup, location, client, report, envelopes).run(real, keys));
    }

    private ProbeResult probe(Key key) {
        return client.lookup(resource, lookup, List.of(key));
    }

    /** Where an id is the row's own URL, {@code get} takes the bare key at its end, as other services hold it. */
    private Optional<ProbeResult> bySelfUrl(Key id) {
        return UrlKeyHints.lastSegment(id)
                .filter(bare -> lookup.kind() == Lookup.Kind.GET)
                .map(this::probe)
                .filter(result ->
                        ResponseHints.object(result.first, row -> isOf(row, id)).isPresent());
    }

    /** Reports a {@code get} whose URL takes another field than the id, and says whether it is one. */
    private boolean takesAnotherField(Key key) {
        if (lookup.kind() != Lookup.Kind.GET
                || lookup.fields().size() != 1
                || lookup.keyPattern() != null
                || UrlKeyHints.lastSegment(key).isPresent()) {
            return false;
        }
        Optional<UrlKeyHints.Mismatch> mismatch =
                new UrlKeyHints(resource, rows).find(lookup.fields().get(0), (row, value) -> probe(value));
        mismatch.ifPresent(found -> report.fault(
                location.lines(),
                location.name() + ": " + found.text(),
                "set 'id: " + found.field() + "'; or replace 'get' with a 'find' on '" + found.field()
                        + "' that has 'one: true'"));
        return mismatch.isPresent();
    }

    /** Looks for a setting with which the key would get its rows, and reports it. */
    private boolean explainsNoRow(Key key, ProbeResult result) {
        String what = location.name() + ": " + result.call;
        if (ReferenceHints.inOtherCase(lookup, result).isPresent()) {
            report.fault(
                    file.at("resources", resource.name(), "ignore-case"),
                    what + " gave rows whose key is " + key + " in another case, so the gateway would drop them",
                    "set 'ignore-case: true' on '" + resource + "'");
            return true;
        }
        boolean refused = result.isAbsent() || result.status == 400 || result.status == 422;
        Optional<String> format = refused || (result.isSuccessful() && result.rows.isEmpty() && !result.wrongShape)
                ? new KeyFormatHints(resource, lookup, client).forOneKey(key)
                : Optional.empty();
        format.ifPresent(advice -> report.fault(
                location.lines(), what + " gave no row, and gives one when the key is written otherwise", advice));
        return format.isPresent() || (result.isSuccessful() && new ErrorCheck(report).findsError(location, result));
    }

    private boolean notFound(Key key, ProbeResult result) {
        if (real.contains(key)) {
            report.fault(
                    location.lines(),
                    location.name() + ": " + result.call
                            + (result.isAbsent() ? " answered " + result.status : " gave no row")
                            + ", though a row with " + lookup.fields() + " = " + key + " exists",
                    "correct its URL, or the field that it takes"
                            + (lookup.batch() ? "; 'quote' and 'each' say how to write a key in it" : ""));
        } else {
            report.unchecked(
                    location.lines(),
                    location.name() + ": " + result.call + " gave no row",
                    "give a real ID with --key " + resource + "=ID");
        }
        return false;
    }

    private boolean isOf(Json row, Key key) {
        return ResponseHints.keys(List.of(row), lookup.fields(), lookup.extensions()).stream()
                .anyMatch(held -> lookup.key(held).equals(lookup.fold(key)));
    }

    private boolean entity(Key key, ProbeResult result) {
        // An object within another row may have the same id by chance, and is not the entity.
        Json declared = lookup.envelope().entity(result.first);
        boolean isRow = declared != null
                && !rows.isEmpty()
                && ResponseHints.has(declared, lookup.fields())
                && UrlKeyHints.isLike(declared, rows.get(0));
        if (!envelopes.findsEntity(
                location, lookup.envelope(), result, row -> isRow ? row.equals(declared) : isOf(row, key))) {
            return false;
        }
        if (result.rows.isEmpty()) {
            return notFound(key, result);
        }
        Json entity = result.rows.get(0);
        if (isOf(entity, key)
                || !(ResponseHints.has(entity, lookup.fields())
                        || result.found().isEmpty())) {
            return true;
        }
        if (result.found().isEmpty() || isIgnored(key, result)) {
            return unmatched(key, result);
        }
        report.warning(
                location.lines(),
                location.name() + ": " + result.call + " answered with the row " + Key.of(entity, lookup.fields()),
                ResponseHints.holder(entity, key)
                        .map(path -> "set 'id: " + path + "', if that is what the URL takes")
                        .orElse("see that the URL takes " + lookup.fields()));
        return true;
    }

    private boolean list(Key key, ProbeResult result) {
        if (lookup.keyed()
                && result.found().isEmpty()
                && !result.first.children().isEmpty()) {
            Optional<String> map = ResponseHints.object(result.first, holder -> holder.get(key.text()) != null)
                    .filter(path -> !path.equals(lookup.envelope().items().toString()));
            if (map.isPresent()) {
                report.remedies().change(location, "items", Optional.empty());
                report.fault(
                        location.of("items"),
                        location.name() + ": " + result.call + " has no map of keys at '"
                                + lookup.envelope().items() + "'",
                        "set 'items: " + map.get() + "'");
                return false;
            }
        }
        if (!envelopes.findsRows(location, lookup.envelope(), result, lookup.fields())) {
            return false;
        }
        if (result.rows.isEmpty()) {
            return notFound(key, result);
        }
        if (result.found().isEmpty() || (!result.unmatchedRows().isEmpty() && isIgnored(key, result))) {
            return unmatched(key, result);
        }
        if (!result.unmatchedRows().isEmpty()) {
            report.warning(
                    location.lines(),
                    location.name() + ": " + result.call + " also gave "
                            + Report.counted(result.unmatchedRows().size(), "row")
                            + " of other keys, which the gateway drops",
                    "use a parameter that matches exactly, if there is one");
        } else if (real.size() < 2 && isIgnored(key, result)) {
            // With one key in all the rows, a whole list looks like a filtered one.
            return unmatched(key, result);
        }
        return lookup.isOn(resource.id()) || envelopes.readsToEnd(location, lookup.envelope(), result);
    }

    /** Returns whether the service ignores the key, which shows when another key gets the same rows. */
    private boolean isIgnored(Key key, ProbeResult result) {
        Key other = keys.stream()
                .filter(each -> !each.foldCase().equals(key.foldCase())
                        && result.rows.stream().noneMatch(row -> isOf(row, key) && isOf(row, each)))
                .findFirst()
                .orElse(lookup.fields().size() == 1 ? ResponseHints.madeUp(key) : key);
        return !other.equals(key) && probe(other).rows.equals(result.rows);
    }

    private boolean unmatched(Key key, ProbeResult result) {
        String what = location.name() + ": " + result.call;
        if (isIgnored(key, result)) {
            report.fault(
                    location.lines(),
                    what + " gives the same rows whatever the key, so the service ignores that parameter",
                    "use the parameter that the service filters by"
                            + (lookup.isOn(resource.id()) && resource.get() != null && lookup != resource.get()
                                    ? "; or remove this 'find', and 'get' serves"
                                    : ""));
            return false;
        }
        Optional<String> field = result.rows.stream()
                .map(row -> ResponseHints.holder(row, key))
                .flatMap(Optional::stream)
                .findFirst();
        lookup.fields().stream()
                .filter(path -> Stream.concat(rows.stream(), result.rows.stream())
                        .noneMatch(row -> ResponseHints.has(row, List.of(path))))
                .forEach(path -> report.remedies().misspelt(location.lines(), resource, path, result.rows));
        report.fault(
                location.lines(),
                what + " gave rows, but none has " + key + " at " + lookup.fields()
                        + ", so the gateway would drop them all",
                field.map(path -> lookup.isOn(resource.id())
                                ? "set 'id: " + path + "', and make it the key of this 'find'"
                                : "make '" + path + "' the key of this 'find'")
                        .orElse("make its key the field that the parameter filters by"));
        return false;
    }
}
