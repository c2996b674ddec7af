package dev.inlay.gateway.internal.doctor;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import dev.inlay.model.Template;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Asks a batch for as many keys as it may be sent, and looks for those that only come back when asked for alone. */
record BatchCheck(
        Resource resource,
        Lookup lookup,
        ConfigLocation place,
        ProbeClient calls,
        Report report,
        EnvelopeCheck envelopes) {
    private static final int MAX_KEYS = 1000;
    private static final int RECHECKED = 4;

    /** Whether it could be judged. The real keys are known to have rows; the others may. */
    boolean run(List<Key> real, List<Key> known) {
        List<Key> keys = padded(known);
        if (keys.size() < 2) {
            if (lookup.maxKeys() > 1) {
                report.unchecked(
                        place.lines(),
                        place.name() + " as a batch: only one key is known",
                        "give another ID with --key " + resource + "=ID");
            }
            return true;
        }
        ProbeResult reading = ask(keys);
        if (!reading.isAnswered()) {
            reading = refused(reading, known.size());
            if (reading == null) {
                return false;
            }
        }
        if (!envelopes.findsRows(place, lookup.envelope(), reading, lookup.fields()) || !isWhole(reading, real)) {
            return false;
        }
        int found = reading.found().size();
        if (reading.end == ProbeResult.End.TRUNCATED) {
            report.unchecked(
                    place.lines(),
                    place.name() + ": its pages after the first " + Report.counted(reading.rows.size(), "row"),
                    "");
        } else if (found < Math.min(lookup.maxKeys(), MAX_KEYS) && reading.keys.size() == keys.size()) {
            report.unchecked(
                    place.lines(), "a cap below max-keys, since there are too few real keys to fill a batch", "");
        }
        return true;
    }

    private ProbeResult ask(List<Key> keys) {
        return calls.lookup(resource, lookup, keys);
    }

    /** A cap hides the very keys that would show it, so whole numbers are counted on. */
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

    /** Finds how many keys the service does take. It gives a reading to go on with, if only made-up keys were refused. */
    private @Nullable ProbeResult refused(ProbeResult whole, int known) {
        if (whole.skipped || whole.status == 401 || whole.status == 403) {
            calls.reportFailure(place, resource, whole);
            return null;
        }
        int taken = 1;
        for (int refused = whole.keys.size(); refused - taken > 1; ) {
            int middle = (taken + refused) / 2;
            ProbeResult reading = ask(whole.keys.subList(0, middle));
            if (reading.skipped) {
                calls.reportFailure(place, resource, reading);
                return null;
            }
            taken = reading.isAnswered() ? middle : taken;
            refused = reading.isAnswered() ? refused : middle;
        }
        ProbeResult culprit = ask(List.of(whole.keys.get(taken)));
        if (!culprit.isAnswered()) {
            if (taken < known || culprit.isAbsent()) {
                report.warning(
                        place.lines(),
                        place.name() + ": " + culprit.outcome() + ", so one such key would fail a whole batch",
                        "use a batch that leaves out unknown keys, or {key}");
            }
            return ask(whole.keys.subList(0, taken));
        }
        report.fault(
                place.of("max-keys"),
                place.name() + " works for " + Report.counted(taken, "key") + ", but for " + whole.keys.size() + " it "
                        + (whole.status == 0 ? "fails" : "answers " + whole.status),
                change(taken));
        return null;
    }

    private boolean isWhole(ProbeResult reading, List<Key> real) {
        boolean byId = lookup.isOn(resource.id());
        List<Key> found = reading.found();
        List<Key> missing = reading.keys.stream()
                .filter(key -> !found.contains(key))
                .sorted(Comparator.comparing(key -> !real.contains(key)))
                .toList();
        if ((!byId || !missing.isEmpty()) && !envelopes.readsToEnd(place, lookup.envelope(), reading)) {
            return false;
        }
        if (reading.end == ProbeResult.End.TRUNCATED) {
            return true;
        }
        // A cap may fall among one key's rows, so the last row's key is suspect too.
        Stream<Key> cut = byId || reading.rows.isEmpty()
                ? Stream.of()
                : found.stream()
                        .filter(key -> reading.rowsOf(key).contains(reading.rows.get(reading.rows.size() - 1)))
                        .limit(1);
        for (Key key : Stream.concat(missing.stream().limit(RECHECKED), cut).toList()) {
            ProbeResult alone = ask(List.of(key));
            if (alone.rowsOf(key).size() > reading.rowsOf(key).size()) {
                boolean single = found.size() <= 1 && reading.rowsOf(key).isEmpty();
                report.fault(
                        place.of("max-keys"),
                        place.name() + ": a batch of " + reading.keys.size() + " keys gave "
                                + Report.counted(reading.rows.size(), "row") + ", and left out "
                                + (byId ? "" : "rows of ") + key + ", which it gives when asked alone",
                        byId || single
                                ? change(found.size())
                                : "say in 'next' how the list pages, or ask for larger pages in the URL");
                return false;
            }
        }
        return true;
    }

    private String change(int taken) {
        if (taken > 1) {
            return "set 'max-keys: " + taken + "'";
        }
        boolean repeated = lookup.url().variables().stream().anyMatch(Template.Variable::exploded);
        return "the service does not take several keys this way; "
                + (repeated ? "join them with NAME={keys}" : "repeat the parameter with {?NAME*}")
                + ", or call for each with {key}";
    }
}
