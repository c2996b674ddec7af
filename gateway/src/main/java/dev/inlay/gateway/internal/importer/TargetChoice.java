package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.NameWords;
import java.util.Comparator;
import java.util.List;

/**
 * The one resource that is chosen among those that match a field.
 *
 * @param doubt why it may be the wrong one; empty if it is sure
 */
record TargetChoice(DraftResource target, String doubt) {
    /** Prefers a resource that can be fetched from the holder's routes, then its own document, then the nearest path. */
    static TargetChoice of(RowField field, Match match) {
        DraftResource holder = field.holder();
        Comparator<DraftResource> nearest = Comparator.comparing((DraftResource target) -> !holder.reaches(target))
                .thenComparing(target -> target.api != holder.api)
                .thenComparing(target -> !target.canBeFetched())
                .thenComparing(target -> target.get == null)
                .thenComparing(target -> field.value().isKey()
                        && !target.hasIdOfType(field.value().type()))
                .thenComparing(target -> -sharedSegments(holder, target))
                .thenComparing(target -> target.origin.endpoint().segments.size())
                .thenComparing(target -> !NameWords.stem(field.name()).contains(NameWords.stem(target.words)));
        // Of two paths to one schema, the one that is named after it is its home.
        List<DraftResource> ranked = match.targets().stream()
                .filter(target ->
                        match.targets().stream().noneMatch(other -> other.isHomeOf(target) && holder.reaches(other)))
                .sorted(nearest)
                .toList();
        DraftResource best = ranked.get(0);
        return new TargetChoice(
                best,
                ranked.stream()
                        .filter(other -> nearest.compare(best, other) == 0 && !best.isSameKind(other))
                        .map(other -> other.name + " fits as well")
                        .findFirst()
                        .orElse(match.doubt()));
    }

    private static int sharedSegments(DraftResource one, DraftResource other) {
        List<String> first = Endpoint.segments(one.origin.endpoint().normalizedPath());
        List<String> second = Endpoint.segments(other.origin.endpoint().normalizedPath());
        int shared = 0;
        while (shared < Math.min(first.size(), second.size())
                && first.get(shared).equals(second.get(shared))) {
            shared++;
        }
        return shared;
    }
}
