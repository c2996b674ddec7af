package dev.inlay.gateway.internal.learn;

import dev.inlay.model.Percent;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Searches for a filter that a list obeys for the keys of one field, and adds it as a {@code find}. */
final class FindProbe {
    /** After so many searches in vain, a service is spared the rare conventions. */
    private static final int MAX_FAILED_SEARCHES = 2;

    private final LearnedResource resource;
    private final KeyReader field;
    private final Recording recording;
    private final FilterTrial trial;
    private final List<String> keys;
    private @Nullable LearnedLookup forOneKey;

    FindProbe(LearnedResource resource, KeyReader field, Recording recording) {
        this.resource = resource;
        this.field = field;
        this.recording = recording;
        this.trial = new FilterTrial(resource, field);
        this.keys = trial.keys();
    }

    /** Learns the lookup of rows by a key of their own, such as their id. */
    void byOwnKey() {
        if (isNewSearch()) {
            search(null);
            if (resource.lookup(field.path()) == null && !field.path().equals(resource.idField())) {
                new GetProbe(resource).byPath(field);
            }
            if (resource.lookup(field.path()) == null && forOneKey != null) {
                resource.finds.put(field.path(), forOneKey);
            }
        }
    }

    /** Learns the way back of a reference. */
    void byReference(LearnedResource.Reference reference) {
        if (!isNewSearch()) {
            return;
        }
        LearnedResource parent = reference.to();
        search(reference);
        LearnedLookup nested = new LearnedLookup(parent.address.base() + "/{key}/"
                + Percent.encode(resource.address.lastSegment()) + resource.address.ending());
        if (!resource.finds.containsKey(field.path())) {
            if (forOneKey == null && parent.service == resource.service && isNestedList(nested)) {
                forOneKey = nested.because("it gave the rows of a key, and no others");
            }
            if (forOneKey != null) {
                resource.finds.put(field.path(), forOneKey);
            }
        }
    }

    private boolean isNewSearch() {
        return !keys.isEmpty() && resource.searched.add(field.path());
    }

    private boolean isNestedList(LearnedLookup nested) {
        return resource.isLive()
                ? takesOneKey(nested) && trial.isObeyed(nested, keys.subList(keys.size() - 1, keys.size()))
                : keys.stream().anyMatch(key -> {
                    Pages pages = trial.ask(nested, List.of(key));
                    return !pages.rows().isEmpty() && pages.end() != Pages.End.UNEXPECTED_ROW;
                });
    }

    private void search(LearnedResource.@Nullable Reference reference) {
        if (!resource.isLive()) {
            RecordedFilters.find(resource, field, parameterName(), recording).ifPresent(found -> {
                if (found.isBatch()) {
                    resource.finds.put(field.path(), found);
                } else {
                    forOneKey = found;
                }
            });
            return;
        }
        if (!resource.hasList()) {
            return;
        }
        for (FilterForms.Candidate candidate : candidates()) {
            LearnedLookup lookup = candidate.lookup();
            if (!takesOneKey(lookup)) {
                continue;
            }
            if (takesTwoKeys(lookup)) {
                resource.service.provedForms.add(candidate.form());
                resource.finds.put(
                        field.path(),
                        withNotFoundRule(lookup.because("it gave the rows of two keys, and no others"), reference));
                return;
            }
            if (forOneKey == null) {
                forOneKey = lookup.forOneKey().because("it gave the rows of one key, and takes no second");
            }
        }
        resource.service.failedSearches++;
    }

    /** A filter on rows that are identified by their URLs takes the key in it, under the name {@code id}. */
    private String parameterName() {
        return field.url() != null && field.path().equals(resource.idField()) ? "id" : field.path();
    }

    private List<FilterForms.Candidate> candidates() {
        Set<String> proved = resource.service.provedForms;
        boolean tryRare = proved.isEmpty() && resource.service.failedSearches < MAX_FAILED_SEARCHES;
        return Stream.concat(
                        FilterForms.usual(resource.address, parameterName(), resource.service.ownParameters).stream(),
                        FilterForms.rare(resource.address, parameterName()).stream()
                                .filter(candidate -> tryRare || proved.contains(candidate.form())))
                .sorted(Comparator.comparing(candidate -> !proved.contains(candidate.form())))
                .toList();
    }

    private boolean takesOneKey(LearnedLookup lookup) {
        List<String> one = keys.subList(0, 1);
        return trial.isObeyed(lookup, one) && (hasOtherRows(one) || trial.leavesOutOthers(lookup, List.of(madeUp())));
    }

    /** Where the rows have too few keys to show that a pair is obeyed, a key that no row has helps out. */
    private boolean takesTwoKeys(LearnedLookup lookup) {
        String key = keys.get(0);
        if (keys.size() == 1) {
            return trial.isObeyed(lookup, List.of(key, madeUp()))
                    && trial.isObeyed(lookup, List.of(madeUp(), key))
                    && trial.leavesOutOthers(lookup, IdFields.madeUp(keys, 2));
        }
        List<String> two = keys.subList(0, 2);
        return trial.isObeyed(lookup, two)
                && (hasOtherRows(two) || trial.leavesOutOthers(lookup, List.of(key, madeUp())));
    }

    private boolean hasOtherRows(List<String> asked) {
        return trial.rowsOf(asked).size() < resource.rows.size();
    }

    private String madeUp() {
        return IdFields.madeUp(keys, 1).get(0);
    }

    private LearnedLookup withNotFoundRule(LearnedLookup batch, LearnedResource.@Nullable Reference reference) {
        String rowless = reference == null || !resource.whole
                ? madeUp()
                : reference.to().keyReader(reference.key()).in(reference.to().rows).stream()
                        .filter(key -> !keys.contains(key))
                        .findFirst()
                        .orElseGet(this::madeUp);
        if (!trial.ask(batch, List.of(rowless)).first().isAbsent()) {
            return batch;
        }
        return trial.ask(batch, List.of(keys.get(0), rowless)).first().isAbsent()
                ? batch.with("on-404", "split").because("one unknown key makes it a 404")
                : batch.with("on-404", "empty").because("no rows make it a 404");
    }
}
