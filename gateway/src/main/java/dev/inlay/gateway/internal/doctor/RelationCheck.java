package dev.inlay.gateway.internal.doctor;

import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.internal.config.KeyLines;
import dev.inlay.internal.http.ServiceUrls;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Envelope;
import dev.inlay.model.Lookup;
import dev.inlay.model.Reference;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Checks references and links by following them from real rows to their targets. */
record RelationCheck(KeyLines file, ProbeClient client, Report report, RowSampler sampler, Doctor.Options options) {
    private static final int KEYS_IN_A_BATCH = 20;
    private static final int SINGLE_KEYS = 3;

    boolean reference(Resource holder, Relation.Forward forward, boolean lookupIsFaulty) {
        Reference reference = forward.reference();
        KeyLines at = file.at("resources", holder.name(), "references", reference.name());
        String name = "the reference '" + reference.name() + "' of '" + holder + "'";
        List<Json> rows =
                sampler.of(holder).stream().filter(reference::appliesTo).toList();
        if (rows.isEmpty() || !fields(holder, at, name, reference, rows)) {
            if (rows.isEmpty()) {
                report.unchecked(
                        at,
                        name + ": no row"
                                + (sampler.of(holder).isEmpty()
                                        ? " of '" + holder + "' is known"
                                        : " meets its 'when'"),
                        "");
            }
            return false;
        }
        Lookup lookup = forward.lookup();
        List<Key> keys = ResponseHints.keys(rows, reference.from(), reference.extensions()).stream()
                .map(lookup::keyAsWritten)
                .distinct()
                .limit(lookup.batch() ? Math.min(KEYS_IN_A_BATCH, lookup.maxKeys()) : SINGLE_KEYS)
                .toList();
        if (keys.isEmpty() || lookupIsFaulty) {
            report.unchecked(
                    at,
                    name + (keys.isEmpty() ? ": it is empty in every row that was seen" : ": its lookup has a fault"),
                    "");
            return false;
        }
        return follow(at, name, forward, keys);
    }

    private boolean follow(KeyLines at, String name, Relation.Forward forward, List<Key> keys) {
        Lookup lookup = forward.lookup();
        ReferenceHints hints = new ReferenceHints(forward, client);
        Optional<String> separator = hints.separator(keys);
        if (separator.isPresent()) {
            report.fault(
                    at,
                    name + " holds several keys in one string",
                    "set 'split: \"" + separator.get() + "\"'" + (forward.many() ? "" : " and 'many: true'"));
            return false;
        }
        ProbeResult together = lookup.batch() ? client.lookup(forward.target(), lookup, keys) : null;
        // A 404 to a batch does not say which of its keys are unknown.
        List<ProbeResult> results = together != null && !together.isAbsent()
                ? List.of(together)
                : keys.stream()
                        .map(key -> client.lookup(forward.target(), lookup, List.of(key)))
                        .toList();
        Optional<ProbeResult> failed = results.stream()
                .filter(result -> !result.isSuccessful() && !result.isAbsent())
                .findFirst();
        if (failed.isPresent() && (failed.get().status == 400 || failed.get().status == 422)) {
            report.fault(
                    at,
                    name + " holds keys that '" + forward.target() + "' refuses: "
                            + failed.get().outcome(),
                    hints.none(failed.get().keys)
                                    .map(none -> "set 'none: " + none + "' if that means no reference; else ")
                                    .orElse("")
                            + "correct 'from', 'to' or 'key'");
            return false;
        }
        if (failed.isPresent() || results.stream().anyMatch(result -> result.end == ProbeResult.End.TRUNCATED)) {
            report.unchecked(
                    at,
                    name + ": "
                            + failed.map(result -> result.skipped ? "its lookup was not called" : result.outcome())
                                    .orElse("its lookup has too many pages"),
                    "");
            return false;
        }
        reportMissing(at, name, hints, results);
        return true;
    }

    private void reportMissing(KeyLines at, String name, ReferenceHints hints, List<ProbeResult> results) {
        Resource target = hints.forward().target();
        Optional<Key> otherCase = results.stream()
                .flatMap(result -> ReferenceHints.inOtherCase(hints.forward().lookup(), result).stream())
                .findFirst();
        if (otherCase.isPresent()) {
            report.fault(
                    file.at("resources", target.name(), "ignore-case"),
                    name + " holds " + otherCase.get() + ", which '" + target
                            + "' writes in another case, so the gateway would drop that row",
                    "set 'ignore-case: true' on '" + target + "'");
            return;
        }
        List<Key> asked =
                results.stream().flatMap(result -> result.keys.stream()).toList();
        List<Key> unfound = results.stream()
                .flatMap(result ->
                        result.keys.stream().filter(key -> result.rowsOf(key).isEmpty()))
                .toList();
        hints.none(unfound)
                .ifPresent(none -> report.warning(
                        at,
                        name + " holds values that look like placeholders, and '" + target + "' has no such keys",
                        "set 'none: " + none + "'"));
        List<Key> missing = unfound.stream()
                .filter(key -> !ResponseHints.isPlaceholder(key))
                .toList();
        if (!missing.isEmpty() && unfound.size() == asked.size()) {
            report.fault(
                    at,
                    name + " leads nowhere: '" + target + "' has none of " + Report.counted(asked.size(), "key")
                            + ", such as " + missing.get(0),
                    "correct 'from', 'to' or 'key'");
        } else if (!missing.isEmpty()) {
            report.warning(
                    at,
                    name + ": '" + target + "' lacks " + missing.size() + " of " + asked.size() + " keys, such as "
                            + missing.get(0),
                    "add 'when' if the field points at several kinds; else those rows are gone, or not yours to see");
        }
    }

    /** Whether the rows have keys at {@code from}, of the form that the reference says. */
    private boolean fields(Resource holder, KeyLines at, String name, Reference reference, List<Json> rows) {
        for (JsonPath from : reference.from()) {
            Optional<Json> object = rows.stream()
                    .flatMap(row -> from.all(row).stream())
                    .filter(Json::isObject)
                    .findFirst();
            if (lacks(holder, at.at("from"), name, from, rows)) {
                return false;
            }
            if (object.isPresent()) {
                report.fault(
                        at.at("from"),
                        name + " holds objects at '" + from + "', not keys",
                        "set 'from: " + from + "."
                                + ResponseHints.id(List.of(object.get())).orElse("FIELD") + "'");
                return false;
            }
            if (!reference.many() && rows.stream().anyMatch(row -> from.all(row).size() > 1)) {
                report.fault(
                        at,
                        name + " holds several keys at '" + from + "', and the gateway would follow only the first",
                        "set 'many: true'");
                return false;
            }
        }
        return true;
    }

    /** Reports a field that no row has. It may be optional, unless the rows have one that is spelt much like it. */
    private boolean lacks(Resource holder, KeyLines at, String name, JsonPath field, List<Json> rows) {
        JsonPath firstSegment =
                JsonPath.of(field.parts().isEmpty() ? "." : field.parts().get(0));
        if (rows.stream().anyMatch(row -> ResponseHints.has(row, List.of(field)))
                || rows.stream()
                        .allMatch(row -> firstSegment.get(row) != null
                                && firstSegment.all(row).stream().allMatch(Json::isNull))) {
            return false;
        }
        String text = name + ": none of " + Report.counted(rows.size(), "row") + " has '" + field + "'";
        // Rows that a reference's 'when' leaves out may have the field, under its right name.
        if (sampler.of(holder).stream().noneMatch(row -> ResponseHints.has(row, List.of(field)))) {
            report.remedies().misspelt(at, holder, field, rows);
        }
        Misspelling.perhapsMeant(field, rows)
                .ifPresentOrElse(
                        near -> report.fault(at, text, "write '" + near + "' for '" + field + "'"),
                        () -> report.warning(at, text, "correct '" + field + "', unless the field is optional"));
        return true;
    }

    boolean link(Resource holder, Relation.Link link) {
        Resource target = link.target();
        Lookup lookup = link.lookup();
        ConfigLocation location = ConfigLocation.of(
                file,
                "the link '" + link.name() + "' of '" + holder + "'",
                file.at("resources", holder.name(), "links", link.name()),
                target);
        List<Json> rows = sampler.of(holder);
        if (!client.mayCall(target, lookup, location)
                || (!rows.isEmpty()
                        && link.variables().values().stream()
                                .anyMatch(path ->
                                        lacks(holder, location.lines().at("url"), location.name(), path, rows)))) {
            return false;
        }
        LinkVariableCheck variables = new LinkVariableCheck(holder, link, rows, client, options.variables());
        if (variables.findsWrongField(location, report)) {
            return false;
        }
        List<String> urls = rows.stream()
                .map(variables::url)
                .filter(Objects::nonNull)
                .distinct()
                .limit(SINGLE_KEYS)
                .toList();
        if (urls.isEmpty()) {
            report.unchecked(location.lines(), location.name() + ": no row is known that has its variables", "");
            return false;
        }
        if (lookup.url().isWholeUrl()
                && urls.stream().anyMatch(url -> ServiceUrls.locate(target.service(), url, "/") == null)) {
            report.fault(
                    location.lines(),
                    location.name() + " leads outside the service '" + target.service() + "'",
                    "correct 'to', or add the base URL of such links to the service's 'aliases'");
            return false;
        }
        List<ProbeResult> successful = new ArrayList<>();
        for (String url : urls) {
            ProbeResult result = client.lookup(target, lookup, List.of(Key.of(url)));
            if (result.isSuccessful()) {
                successful.add(result);
            } else if (!result.isAbsent()) {
                client.failures().reportLookup(location, target, result);
                return false;
            }
        }
        if (successful.isEmpty()) {
            report.fault(
                    location.lines(),
                    location.name() + " leads nowhere: " + Report.counted(urls.size(), "row")
                            + " got a 404 or 410, such as at " + client.shown(urls.get(0)),
                    "correct its 'url', unless few rows have one");
            return false;
        }
        return successful.stream().allMatch(result -> checkLinkResponse(location, link, result));
    }

    private boolean checkLinkResponse(ConfigLocation location, Relation.Link link, ProbeResult result) {
        EnvelopeCheck envelopes = new EnvelopeCheck(report, file);
        Envelope envelope = link.lookup().envelope();
        List<JsonPath> id = link.target().id();
        if (result.rows.stream().noneMatch(row -> ResponseHints.has(row, id))
                && new ErrorCheck(report).findsError(location, result)) {
            return false;
        }
        List<Json> list = envelope.rows(result.first);
        if (!link.many() && list != null && list.size() > 1) {
            report.fault(
                    location.lines(),
                    location.name() + ": " + result.call + " gave " + list.size()
                            + " rows, and the gateway would not embed them as a list",
                    "set 'many: true'");
            return false;
        }
        boolean valid = link.many()
                ? envelopes.findsRows(location, envelope, result, id)
                        && envelopes.readsToEnd(location, envelope, result)
                : envelopes.findsEntity(location, envelope, result, row -> ResponseHints.has(row, id));
        if (valid) {
            sampler.add(link.target(), result.rows);
            new CacheCheck(file, report).run(link.target(), location, result);
        }
        return valid;
    }
}
