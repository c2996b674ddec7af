package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the references in one resource's rows. Values that could not match by chance, such as UUIDs, prove one under
 * any name. Small integers and short words match every table, so they also need a name that fits.
 */
final class ReferenceFinder {
    /** Real data has some keys whose rows have been deleted. */
    private static final double SURE_SHARE = 0.75;

    private record Confirmed(ReferenceCandidate candidate, KeyCheck.Result result) {}

    private final LearnedResource holder;
    private final List<LearnedResource> resources;
    private final Recording recording;
    private final PathKeys pathKeys;
    private final CandidateMatcher matcher;

    ReferenceFinder(LearnedResource holder, List<LearnedResource> resources, Recording recording, PathKeys pathKeys) {
        this.holder = holder;
        this.resources = resources;
        this.recording = recording;
        this.pathKeys = pathKeys;
        this.matcher = new CandidateMatcher(holder, recording);
    }

    void find() {
        // A secret must not travel to another service, or into its logs, as a key.
        ResponseShapes.fields(holder.rows).stream()
                .filter(field -> !field.startsWith("_links.") && !field.startsWith("_embedded."))
                .filter(field -> !Recording.isCredential(field.substring(field.lastIndexOf('.') + 1)))
                .filter(field -> !isNamedByData(field))
                .forEach(this::examine);
    }

    /** Whether a path leads through a map whose names are keys, as {@code shares.ada} does. Such names vary by row. */
    private boolean isNamedByData(String field) {
        for (int dot = field.indexOf('.'); dot > 0; dot = field.indexOf('.', dot + 1)) {
            String name = field.substring(dot + 1).replaceFirst("\\..*", "");
            JsonPath map = JsonPath.of(field.substring(0, dot));
            if (pathKeys.isKnown(name)
                    && holder.rows.stream()
                            .flatMap(row -> map.all(row).stream())
                            .anyMatch(each -> each.isObject() && each.get(name) == null)) {
                return true;
            }
        }
        return false;
    }

    private void examine(String field) {
        List<ReferenceCandidate> candidates = resources.stream()
                .filter(target -> !repeatsAnother(target))
                .flatMap(target -> matcher.candidate(field, target).stream())
                .sorted(Comparator.comparing(ReferenceCandidate::fit).thenComparing(each -> -rank(each)))
                .toList();
        List<Confirmed> confirmed = new ArrayList<>();
        for (ReferenceCandidate candidate : candidates) {
            // Once a name has led to rows, only a name that fits as well can compete.
            if (confirmed.stream()
                    .anyMatch(best -> best.result.share() >= SURE_SHARE && !isAsGood(candidate, best.candidate))) {
                break;
            }
            new FindProbe(candidate.target(), candidate.key(), recording).byOwnKey();
            KeyCheck.Result result =
                    new KeyCheck(candidate.target(), candidate.key()).check(matcher.keys(candidate.from()));
            if (result.share() > 0) {
                confirmed.add(new Confirmed(candidate, result));
            }
        }
        List<Confirmed> sure = confirmed.stream()
                .filter(each -> each.result.share() >= SURE_SHARE)
                .toList();
        if (!confirmed.isEmpty()) {
            Confirmed best = sure.isEmpty() ? confirmed.get(0) : sure.get(0);
            Confirmed rival = sure.size() > 1 ? sure.get(1) : best == confirmed.get(0) ? null : confirmed.get(0);
            add(best, doubt(best, rival));
        }
    }

    /** A list such as {@code /users/search} is no rival of {@code /users}, whose rows it has. */
    private boolean repeatsAnother(LearnedResource list) {
        return resources.stream()
                .anyMatch(other -> other != list
                        && other.service == list.service
                        && other.address.base().equals(list.address.rowBase()));
    }

    /** Of two names that fit equally, the longer one says more; then a resource of the same service is likelier. */
    private int rank(ReferenceCandidate candidate) {
        return 2 * NameWords.of(Inventory.noun(candidate.target().address)).size()
                + (candidate.target().service == holder.service ? 1 : 0);
    }

    private boolean isAsGood(ReferenceCandidate one, ReferenceCandidate other) {
        return one.fit() == other.fit() && (one.fit().compareTo(FieldName.Fit.WEAK) >= 0 || rank(one) == rank(other));
    }

    private String doubt(Confirmed best, @Nullable Confirmed rival) {
        ReferenceCandidate candidate = best.candidate;
        if (candidate.target().lookup(candidate.key().path()) == null) {
            return "no lookup of " + candidate.target().name + " by "
                    + candidate.key().path() + " was proved";
        }
        if (best.result.share() < SURE_SHARE) {
            return "many of its keys lead to no row";
        }
        if (rival != null && (!candidate.distinctive() || rival.result.share() >= SURE_SHARE)) {
            return "they fit " + rival.candidate.target().name + " too";
        }
        String scope = pathKeys.scope(candidate.target().address);
        if (!scope.isEmpty()
                && candidate.target().service == holder.service
                && !holder.address.path().startsWith(scope)) {
            return "the list of " + candidate.target().name + " lies below one key, and may lack the rows of others";
        }
        if (candidate.distinctive()) {
            return "";
        }
        if (candidate.fit() == FieldName.Fit.WEAK) {
            return "such values match by chance, and the name does not settle it";
        }
        FieldName name = FieldName.of(candidate.from().path());
        boolean typed = ResponseShapes.fields(holder.rows).stream()
                .filter(field -> NameWords.stem(FieldName.words(field)).equals(NameWords.stem(name.noun()) + "type"))
                .anyMatch(field -> new KeyReader(field)
                        .in(holder.rows).stream()
                                .anyMatch(type -> resources.stream()
                                        .anyMatch(other -> other != candidate.target()
                                                && NameWords.stem(type)
                                                        .equals(NameWords.stem(Inventory.noun(other.address))))));
        return typed ? "a field beside it names other types; see 'when'" : "";
    }

    private void add(Confirmed best, String doubt) {
        ReferenceCandidate candidate = best.candidate;
        LearnedResource target = candidate.target();
        KeyReader from = candidate.from();
        boolean many = from.split() != null || matcher.holdsArrays(from.path());
        if (!replacesTwin(candidate, many, doubt)) {
            return;
        }
        KeyCheck check = new KeyCheck(target, candidate.key());
        List<String> none = from.in(holder.rows).stream()
                .filter(key -> ResponseHints.isPlaceholder(Key.of(key)))
                .limit(5)
                .filter(key -> !check.known().contains(key) && check.fetch(key) == KeyCheck.Outcome.ABSENT)
                .toList();
        if (doubt.isEmpty() && best.result.otherCase()) {
            target.ignoreCase = new Guess(
                    "true", holder.name + "." + from.path() + " has its keys in another case, and they are found");
        }
        if (doubt.isEmpty() && from.url() != null) {
            target.idPattern = new Guess(YamlQuoting.value(from.url().pattern()), "references to it are URLs");
        }
        String why = from.url() != null
                ? "it holds URLs of " + target.name
                : candidate.fit() == FieldName.Fit.NONE ? "its values are keys of " + target.name : "its name fits";
        int fetched = best.result.fetched();
        String evidence = why + ", and "
                + (fetched == 0 ? "rows that were read have its keys" : fetched + " of its keys led to rows");
        holder.references.put(
                NameWords.unique(name(from.path(), many, target), holder.references.keySet()),
                new LearnedResource.Reference(from, target, candidate.key().path(), many, none, evidence, doubt));
    }

    /**
     * An object such as {@code user: {id, login, url}} is one reference, by the first of its fields that is sure. Removes
     * an earlier one that is worse, and returns whether this one is to be added.
     */
    private boolean replacesTwin(ReferenceCandidate candidate, boolean many, String doubt) {
        String path = candidate.from().path();
        Predicate<LearnedResource.Reference> isTwin = other -> other.to() == candidate.target()
                && other.many() == many
                && path.contains(".")
                && other.from().path().startsWith(path.substring(0, path.lastIndexOf('.') + 1))
                && FieldName.of(other.from().path())
                        .noun()
                        .equals(FieldName.of(path).noun());
        boolean hasLookup = candidate.target().lookup(candidate.key().path()) != null;
        holder.references
                .values()
                .removeIf(other -> isTwin.test(other)
                        && !other.doubt().isEmpty()
                        && (doubt.isEmpty() || (hasLookup && other.to().lookup(other.key()) == null)));
        return holder.references.values().stream().noneMatch(isTwin);
    }

    /** The field's name without its suffix, unless the rows have another field of that name. */
    private String name(String field, boolean many, LearnedResource target) {
        FieldName name = FieldName.of(field);
        if (name.noun().isEmpty()) {
            return target.name;
        }
        List<String> words = new ArrayList<>(name.noun());
        String last = words.get(words.size() - 1);
        if (many && !name.suffix().isEmpty() && NameWords.singular(last).equals(last)) {
            List<String> plural = NameWords.of(Inventory.noun(target.address));
            if (NameWords.singular(plural.get(plural.size() - 1)).equals(last)) {
                words.set(words.size() - 1, plural.get(plural.size() - 1));
            }
        }
        String spelt = field.matches(".*\\p{Ll}\\p{Lu}.*") ? FieldName.camelCase(words) : String.join("_", words);
        boolean taken = !spelt.equals(field) && holder.rows.stream().anyMatch(row -> row.get(spelt) != null);
        return taken ? spelt + "_ref" : spelt;
    }
}
