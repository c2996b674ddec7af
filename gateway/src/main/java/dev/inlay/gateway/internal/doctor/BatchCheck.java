package dev.inlay.gateway.internal.doctor;

import static java.util.Objects.requireNonNull;

import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Checks that a service honours a batch lookup's {@code max-keys}. It sends a full batch, and looks for keys whose rows
 * are returned only when they are requested alone.
 */
record BatchCheck(
        Resource resource,
        Lookup lookup,
        ConfigLocation location,
        ProbeClient client,
        Report report,
        EnvelopeCheck envelopes) {
    private static final int MAX_KEYS = 1000;
    private static final int RECHECKED = 4;

    /** Returns whether the check reached a result. The real keys are known to have rows; the others may have none. */
    boolean run(List<Key> real, List<Key> known) {
        List<Key> keys = padded(known);
        boolean saysNotFound = checkNotFound(real.isEmpty() ? known.get(0) : real.get(real.size() - 1), keys, known);
        if (saysNotFound) {
            // Only keys that have rows can show a cap then.
            keys = real.subList(0, Math.min(real.size(), keys.size()));
        }
        if (keys.size() < 2) {
            if (lookup.maxKeys() > 1) {
                report.unchecked(
                        location.lines(),
                        location.name() + " as a batch: only one key is known",
                        "give another ID with --key " + resource + "=ID");
            }
            return true;
        }
        ProbeResult result = probe(keys);
        if (!result.isSuccessful()) {
            result = refused(result, known.size());
            if (result == null) {
                return false;
            }
        }
        if ((result.found().isEmpty() && new ErrorCheck(report).findsError(location, result))
                || !envelopes.findsRows(location, lookup.envelope(), result, lookup.fields())
                || !isComplete(result, real)) {
            return false;
        }
        int found = result.found().size();
        if (result.end == ProbeResult.End.TRUNCATED) {
            report.unchecked(
                    location.lines(),
                    location.name() + ": its pages after the first " + Report.counted(result.rows.size(), "row"),
                    "");
        } else if (found < Math.min(lookup.maxKeys(), MAX_KEYS) && result.keys.size() == keys.size()) {
            report.unchecked(
                    location.lines(), "a cap below max-keys, since there are too few real keys to fill a batch", "");
        }
        return true;
    }

    /** Checks {@code on-404}, and returns whether an unknown key may make the service answer 404 to a whole batch. */
    private boolean checkNotFound(Key found, List<Key> keys, List<Key> known) {
        Key unknown = keys.size() > known.size() ? keys.get(keys.size() - 1) : ResponseHints.madeUp(found);
        return new NotFoundCheck(resource, lookup, location, client, report).run(found, unknown);
    }

    private ProbeResult probe(List<Key> keys) {
        return client.lookup(resource, lookup, keys);
    }

    /**
     * Fills the batch by counting up from the largest numeric key, since a service's cap also hides the keys beyond it.
     */
    private List<Key> padded(List<Key> known) {
        int wanted = Math.min(lookup.maxKeys(), MAX_KEYS);
        List<Key> keys = new ArrayList<>(known.subList(0, Math.min(known.size(), wanted)));
        if (known.stream().allMatch(key -> key.text().matches("[1-9]\\d{0,8}"))) {
            long next = known.stream()
                    .mapToLong(key -> Long.parseLong(key.text()))
                    .max()
                    .orElse(0);
            while (keys.size() < wanted) {
                String text = Long.toString(++next);
                keys.add(
                        known.get(0).values().get(0).isString()
                                ? Key.of(text)
                                : requireNonNull(Key.of(Json.parse(text))));
            }
        }
        return List.copyOf(keys);
    }

    /**
     * Searches for the largest batch that the service accepts. If the service refused a particular key and not the
     * batch's size, this returns a result to continue with; otherwise it returns null.
     */
    private @Nullable ProbeResult refused(ProbeResult fullBatch, int known) {
        if (fullBatch.skipped || fullBatch.status == 401 || fullBatch.status == 403) {
            client.failures().reportLookup(location, resource, fullBatch);
            return null;
        }
        int accepted = largestBatch(fullBatch.keys, ProbeResult::isSuccessful);
        if (accepted == 0) {
            return null;
        }
        ProbeResult culprit = probe(List.of(fullBatch.keys.get(accepted)));
        if (!culprit.isSuccessful()) {
            if (accepted < known || culprit.isAbsent()) {
                report.warning(
                        location.lines(),
                        location.name() + ": " + culprit.outcome() + ", so one such key would fail a whole batch",
                        culprit.status == 404
                                ? "set 'on-404: split'"
                                : "use a batch that leaves out unknown keys, or {key}");
            }
            return probe(fullBatch.keys.subList(0, accepted));
        }
        reportCap(
                location.name() + " works for " + Report.counted(accepted, "key") + ", but for " + fullBatch.keys.size()
                        + " it " + (fullBatch.status == 0 ? "fails" : "answers " + fullBatch.status),
                accepted,
                fullBatch.keys);
        return null;
    }

    /**
     * Bisects for the most keys that work together, given that the first works alone and all do not. It returns 0 if the
     * calls ran out, which it reports.
     */
    private int largestBatch(List<Key> keys, Predicate<ProbeResult> works) {
        int accepted = 1;
        for (int refused = keys.size(); refused - accepted > 1; ) {
            int middle = (accepted + refused) / 2;
            ProbeResult result = probe(keys.subList(0, middle));
            if (result.skipped) {
                client.failures().reportLookup(location, resource, result);
                return 0;
            }
            accepted = works.test(result) ? middle : accepted;
            refused = works.test(result) ? refused : middle;
        }
        return accepted;
    }

    private boolean isComplete(ProbeResult result, List<Key> real) {
        boolean byId = lookup.isOn(resource.id());
        List<Key> found = result.found();
        List<Key> missing = result.keys.stream()
                .filter(key -> !found.contains(key))
                .sorted(Comparator.comparing(key -> !real.contains(key)))
                .toList();
        if ((!byId || !missing.isEmpty()) && !envelopes.readsToEnd(location, lookup.envelope(), result)) {
            return false;
        }
        if (result.end == ProbeResult.End.TRUNCATED) {
            return true;
        }
        // A cap may cut off some of one key's rows, so the key of the last row is checked again too.
        Stream<Key> cut = byId || result.rows.isEmpty()
                ? Stream.of()
                : found.stream()
                        .filter(key -> result.rowsOf(key).contains(result.rows.get(result.rows.size() - 1)))
                        .limit(1);
        for (Key key : Stream.concat(missing.stream().limit(RECHECKED), cut).toList()) {
            ProbeResult alone = probe(List.of(key));
            if (alone.rowsOf(key).size() > result.rowsOf(key).size()) {
                reportLeftOut(result, key, real);
                return false;
            }
        }
        return true;
    }

    private void reportLeftOut(ProbeResult result, Key key, List<Key> real) {
        boolean byId = lookup.isOn(resource.id());
        int found = result.found().size();
        String text = location.name() + ": a batch of " + result.keys.size() + " keys gave "
                + Report.counted(result.rows.size(), "row") + ", and left out "
                + (byId ? "" : "rows of ") + key + ", which it gives when asked alone";
        // Past its limit, a service may match nothing, keep one key, or drop the filter. Its rows then show no cap.
        if (found == 0 || !result.unmatchedRows().isEmpty() || (byId && found == 1)) {
            List<Key> existing = result.keys.stream()
                    .filter(each -> real.contains(each) || each.equals(key))
                    .toList();
            List<Key> ordered = Stream.concat(existing.stream(), result.keys.stream())
                    .distinct()
                    .toList();
            int accepted = largestBatch(
                    ordered,
                    smaller -> smaller.keys.stream()
                            .noneMatch(each -> existing.contains(each)
                                    && smaller.rowsOf(each).isEmpty()));
            if (accepted > 0) {
                reportCap(text, accepted, real);
            }
        } else if (byId || (found == 1 && result.rowsOf(key).isEmpty())) {
            reportCap(text, found, real);
        } else {
            report.fault(
                    location.of("max-keys"),
                    text,
                    "say in 'next' how the list pages, or ask for larger pages in the URL");
        }
    }

    private void reportCap(String text, int accepted, List<Key> keys) {
        if (accepted > 1) {
            report.remedies().maxKeys(location, accepted);
        }
        report.fault(
                location.of("max-keys"), text, accepted > 1 ? "set 'max-keys: " + accepted + "'" : joinAdvice(keys));
    }

    private String joinAdvice(List<Key> real) {
        KeyFormatHints hints = new KeyFormatHints(resource, lookup, client);
        return hints.forSeveralKeys(real)
                .orElse("the service does not take several keys this way; "
                        + (hints.isJoined()
                                ? "repeat the parameter with {?NAME*}, write them as it wants with 'join' and 'each'"
                                : "join them with NAME={keys}")
                        + ", or call for each with {key}");
    }
}
