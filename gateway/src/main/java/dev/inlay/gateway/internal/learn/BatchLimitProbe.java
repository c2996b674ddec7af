package dev.inlay.gateway.internal.learn;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;

/**
 * Finds how many keys a batch takes, whether the service refuses more or drops the rest. Known keys stand first and
 * last in each probe, and made-up keys fill it where there are too few.
 */
final class BatchLimitProbe {
    private static final int DEFAULT_MAX_KEYS = 100;
    private static final int MAX_URL_BYTES = 4000;

    private final LearnedResource resource;
    private final LearnedLookup batch;
    private final FilterTrial trial;
    private final List<String> keys;

    BatchLimitProbe(LearnedResource resource, KeyReader field, LearnedLookup batch) {
        this.resource = resource;
        this.batch = batch;
        this.trial = new FilterTrial(resource, field);
        this.keys = trial.keys();
    }

    /** The batch, with {@code max-keys} unless the default has been proved. */
    LearnedLookup limited() {
        List<String> madeUp = IdFields.madeUp(keys, DEFAULT_MAX_KEYS);
        boolean fills = trial.isObeyed(batch, List.of(keys.get(0), madeUp.get(0)));
        // Many known keys would cost many pages for each probe.
        boolean paged = resource.rows.size() > resource.rowsOf(resource.first).size();
        List<String> known = fills && paged ? keys.subList(0, Math.min(2, keys.size())) : keys;
        List<String> fillers = fills ? madeUp : List.of();
        int most = Math.min(DEFAULT_MAX_KEYS, known.size() + fillers.size());
        most = resource.rowLimit > 0 ? Math.min(most, resource.rowLimit) : most;
        int top = most;
        while (top > 2
                && requireNonNullElse(batch.target(probe(known, fillers, top)), "")
                                .length()
                        > MAX_URL_BYTES) {
            top--;
        }
        int proved = Math.min(2, top);
        int refused = top + 1;
        for (int count = top; count > proved; count = (proved + refused) / 2) {
            List<String> asked = probe(known, fillers, count);
            if (trial.ask(batch, asked).end() == Pages.End.UNKNOWN) {
                return withLimit(proved, "more than " + proved + " were not tried");
            }
            if (trial.isObeyed(batch, asked)) {
                proved = count;
            } else {
                refused = count;
            }
        }
        if (proved < top) {
            return withLimit(proved, "it takes " + proved + " keys, but not " + refused);
        }
        return most == DEFAULT_MAX_KEYS
                ? batch.because("it takes " + proved + " too")
                : withLimit(proved, "no more than " + proved + " could be tried, so it may take more");
    }

    private LearnedLookup withLimit(int maxKeys, String evidence) {
        return batch.with("max-keys", String.valueOf(maxKeys)).because(evidence);
    }

    private static List<String> probe(List<String> known, List<String> fillers, int count) {
        List<String> probe = new ArrayList<>(known.subList(0, Math.min(count, known.size())));
        probe.addAll(probe.size() - 1, fillers.subList(0, count - probe.size()));
        return probe;
    }
}
