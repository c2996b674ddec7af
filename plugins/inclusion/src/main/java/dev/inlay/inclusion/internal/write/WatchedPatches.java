package dev.inlay.inclusion.internal.write;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The unanswered patches whose values this process is looking for. A caller whose write failed often sends it again,
 * and the values of that second write must not be mistaken for the first one's and undone. Thread-safe.
 */
final class WatchedPatches {
    private final Set<Step> watched = ConcurrentHashMap.newKeySet();

    void add(Step step) {
        watched.add(step);
    }

    void removeAll(List<Step> steps) {
        if (!watched.isEmpty()) {
            steps.forEach(watched::remove);
        }
    }

    /** Marks the watched patches that a patch which is about to be sent will overwrite. */
    void yieldTo(Step later) {
        for (Step step : watched) {
            if (step.hasSameTarget(later) && !Collections.disjoint(step.changedAttributes(), later.sentAttributes())) {
                step.markOverwritten();
            }
        }
    }
}
