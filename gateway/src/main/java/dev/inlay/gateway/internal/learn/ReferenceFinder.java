package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the references in one resource's rows. Values that could not match by chance, such as UUIDs, prove one under
 * any name. Small integers and short words match every table, so they also need a name that fits.
 */
final class ReferenceFinder {
    /** Real data has some keys whose rows have been deleted. */
    private static final double SURE_SHARE = 0.75;

    private static final Pattern OPAQUE =
            Pattern.compile("(?=.*\\d)(?=.*[A-Za-z])(?!\\d{4}-\\d\\d-\\d\\dT)[\\w:=+.-]{12,}|\\d{15,}");
    private static final Pattern KEY = Pattern.compile("(?!-?\\d+\\.\\d+$)\\S{1,200}");

    private record Candidate(
            LearnedResource target, KeyReader key, KeyReader from, FieldName.Fit fit, boolean distinctive) {}

    private record Confirmed(Candidate candidate, KeyCheck.Result result) {}

    private final LearnedResource holder;
    private final List<LearnedResource> resources;
    private final Recording recording;
    private final PathKeys pathKeys;
    private final Map<LearnedResource, List<String>> keyFields = new HashMap<>();

    ReferenceFinder(LearnedResource holder, List<LearnedResource> resources, Recording recording, PathKeys pathKeys) {
        this.holder = holder;
        this.resources = resources;
        this.recording = recording;
        this.pathKeys = pathKeys;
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
        List<Candidate> candidates = resources.stream()
                .filter(target -> !repeatsAnother(target))
                .flatMap(target -> candidate(field, target).stream())
                .sorted(Comparator.comparing(Candidate::fit).thenComparing(each -> -rank(each)))
                .toList();
        List<Confirmed> confirmed = new ArrayList<>();
        for (Candidate candidate : candidates) {
            // Once a name has led to rows, only a name that fits as well can compete.
            if (confirmed.stream()
                    .anyMatch(best -> best.result.share() >= SURE_SHARE && !isAsGood(candidate, best.candidate))) {
                break;
            }
            new FindProbe(candidate.target, candidate.key, recording).byOwnKey();
            KeyCheck.Result result = new KeyCheck(candidate.target, candidate.key).check(keys(candidate.from));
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
    private int rank(Candidate candidate) {
        return 2 * NameWords.of(Inventory.noun(candidate.target.address)).size()
                + (candidate.target.service == holder.service ? 1 : 0);
    }

    private boolean isAsGood(Candidate one, Candidate other) {
        return one.fit == other.fit && (one.fit.compareTo(FieldName.Fit.WEAK) >= 0 || rank(one) == rank(other));
    }

    private Optional<Candidate> candidate(String field, LearnedResource target) {
        FieldName name = FieldName.of(field);
        List<Json> values = holder.rows.stream()
                .flatMap(row -> JsonPath.of(field).all(row).stream())
                .toList();
        boolean scalarNumber = !holdsArrays(field)
                && values.stream().anyMatch(value -> value.text().matches("-?\\d+"));
        FieldName.Fit fit = name.fit(holder, target, scalarNumber);
        KeyReader from = reader(field, target);
        List<String> keys = keys(from);
        if (keys.isEmpty() || !keys.stream().allMatch(key -> KEY.matcher(key).matches())) {
            return Optional.empty();
        }
        for (KeyReader key : targetKeys(name, from, target)) {
            // A row's own URL may end in another of its keys than the id.
            boolean isOwnKey = target == holder
                    && Stream.concat(
                                    Stream.of(key),
                                    IdFields.keyFields(holder).stream().map(KeyReader::new))
                            .anyMatch(own -> holder.rows.stream()
                                    .allMatch(row -> from.in(row).equals(own.in(row))));
            boolean distinctive = from.url() != null || isDistinctive(keys, target);
            boolean overlaps = !Collections.disjoint(
                    new KeyCheck(target, key).known(),
                    keys.stream().map(KeyCheck::lowerCase).toList());
            boolean isId = key == target.id;
            boolean plausible = overlaps
                    || (isId
                            && hasSameForm(keys.get(0), key.in(target.rows))
                            && (!target.whole || fit != FieldName.Fit.NONE));
            boolean named = fit != FieldName.Fit.NONE;
            if (!isOwnKey && plausible && (named || (distinctive && !field.equals(holder.idField())))) {
                // A "number" or a "code" need not be the id, however well the rest of the name fits.
                boolean otherKind = !name.suffix().isEmpty()
                        && !name.meansId()
                        && !name.suffix().equals(NameWords.last(key.path()))
                        && keys.get(0).matches("\\d+");
                FieldName.Fit byName = named && otherKind ? FieldName.Fit.WEAK : fit;
                boolean settled = byName == FieldName.Fit.WEAK && isShortForm(from, key, target);
                return Optional.of(
                        new Candidate(target, key, from, settled ? FieldName.Fit.ROLE : byName, distinctive));
            }
        }
        return Optional.empty();
    }

    /** Whether the objects around the keys repeat a second key of their rows, as {@code {id: 1, login: ada}} does. */
    private boolean isShortForm(KeyReader from, KeyReader key, LearnedResource target) {
        int dot = from.path().lastIndexOf('.');
        if (dot < 0) {
            return false;
        }
        String member = from.path().substring(dot + 1);
        JsonPath parent = JsonPath.of(from.path().substring(0, dot));
        List<Json> forms = holder.rows.stream()
                .flatMap(row -> parent.all(row).stream())
                .filter(Json::isObject)
                .toList();
        return !forms.isEmpty()
                && forms.stream().allMatch(form -> {
                    List<String> keys = new KeyReader(member).in(form);
                    return target.rows.stream()
                            .anyMatch(row -> key.matches(row, keys) && sharesSecondKey(form, row, keys));
                });
    }

    private static boolean sharesSecondKey(Json form, Json row, List<String> except) {
        // Two small numbers may agree by chance.
        boolean numbers = except.stream().allMatch(key -> key.matches("\\d+"));
        return form.children().stream()
                .filter(own -> (own.isString() || (own.isNumber() && !numbers)) && IdFields.isKeyName(own.name()))
                .filter(own -> !own.text().isEmpty() && !except.contains(own.text()))
                .anyMatch(own -> {
                    Json other = row.get(own.name());
                    return other != null && other.text().equals(own.text());
                });
    }

    /** The target's fields that the keys might match: one that the name ends in, its id, then its other keys. */
    private List<KeyReader> targetKeys(FieldName name, KeyReader from, LearnedResource target) {
        boolean numbers = keys(from).get(0).matches("-?\\d+");
        List<String> others = keyFields.computeIfAbsent(target, IdFields::keyFields).stream()
                .filter(field -> from.url() == null && !field.equals(target.idField()))
                .filter(field -> !NameWords.last(field).equals("name"))
                .toList();
        return Stream.of(
                        others.stream()
                                .filter(field -> !name.suffix().equals("id")
                                        && NameWords.last(field).equals(name.suffix())),
                        Stream.of(target.idField()).filter(field -> !field.isEmpty()),
                        others.stream().filter(field -> !numbers))
                .flatMap(fields -> fields)
                .distinct()
                .map(target::keyReader)
                .toList();
    }

    /** Reads a field as URLs of the target's rows, as several keys in a string, or else as it is. */
    private KeyReader reader(String field, LearnedResource target) {
        KeyReader plain = new KeyReader(field);
        List<String> values = plain.in(holder.rows);
        if (!values.isEmpty() && values.stream().allMatch(ResponseShapes::isUrl)) {
            Pattern url = target.id != null && target.id.url() != null
                    ? target.id.url()
                    : IdFields.urlPattern(List.of(target.address.base()));
            boolean ofTarget = values.stream().allMatch(value -> {
                Address address = holder.address.resolve(value);
                return address != null
                        && target.service.isAt(address)
                        && url.matcher(value).matches();
            });
            return ofTarget ? new KeyReader(field, null, url) : plain;
        }
        return Stream.of(",", ";", "|", " ")
                .filter(separator ->
                        values.stream().anyMatch(value -> value.strip().contains(separator)))
                .filter(separator ->
                        !separator.equals(" ") || FieldName.of(field).meansId())
                .findFirst()
                .map(separator -> new KeyReader(field, separator, null))
                .orElse(plain);
    }

    private List<String> keys(KeyReader from) {
        return from.in(holder.rows).stream()
                .filter(key -> !ResponseHints.isPlaceholder(Key.of(key)) && !ResponseShapes.isUrl(key))
                .filter(key -> !recording.isSecret(key))
                .toList();
    }

    private boolean holdsArrays(String field) {
        return holder.rows.stream().anyMatch(JsonPath.of(field)::meetsArray);
    }

    private static boolean isDistinctive(List<String> keys, LearnedResource target) {
        Optional<Pattern> prefixed = target.id == null
                ? Optional.empty()
                : IdFields.prefixPattern(target.id.in(target.rows)).map(Pattern::compile);
        return keys.stream()
                .allMatch(key -> IdFields.isUuid(key)
                        || OPAQUE.matcher(key).matches()
                        || prefixed.filter(pattern -> pattern.matcher(key).matches())
                                .isPresent());
    }

    /** Whether a key could be one of a resource, going by the keys that it is known to have. */
    private static boolean hasSameForm(String key, List<String> known) {
        Optional<String> prefixed = IdFields.prefixPattern(known);
        if (prefixed.isPresent()) {
            return key.matches("(?i)" + prefixed.get());
        }
        return known.stream()
                .anyMatch(other -> IdFields.isUuid(key) == IdFields.isUuid(other)
                        && key.matches("\\d+") == other.matches("\\d+")
                        && (!OPAQUE.matcher(key).matches() || key.length() == other.length()));
    }

    private String doubt(Confirmed best, @Nullable Confirmed rival) {
        Candidate candidate = best.candidate;
        if (candidate.target.lookup(candidate.key.path()) == null) {
            return "no lookup of " + candidate.target.name + " by " + candidate.key.path() + " was proved";
        }
        if (best.result.share() < SURE_SHARE) {
            return "many of its keys lead to no row";
        }
        if (rival != null && (!candidate.distinctive || rival.result.share() >= SURE_SHARE)) {
            return "they fit " + rival.candidate.target.name + " too";
        }
        String scope = pathKeys.scope(candidate.target.address);
        if (!scope.isEmpty()
                && candidate.target.service == holder.service
                && !holder.address.path().startsWith(scope)) {
            return "the list of " + candidate.target.name + " lies below one key, and may lack the rows of others";
        }
        if (candidate.distinctive) {
            return "";
        }
        if (candidate.fit == FieldName.Fit.WEAK) {
            return "such values match by chance, and the name does not settle it";
        }
        FieldName name = FieldName.of(candidate.from.path());
        boolean typed = ResponseShapes.fields(holder.rows).stream()
                .filter(field -> NameWords.stem(FieldName.words(field)).equals(NameWords.stem(name.noun()) + "type"))
                .anyMatch(field -> new KeyReader(field)
                        .in(holder.rows).stream()
                                .anyMatch(type -> resources.stream()
                                        .anyMatch(other -> other != candidate.target
                                                && NameWords.stem(type)
                                                        .equals(NameWords.stem(Inventory.noun(other.address))))));
        return typed ? "a field beside it names other types; see 'when'" : "";
    }

    private void add(Confirmed best, String doubt) {
        Candidate candidate = best.candidate;
        LearnedResource target = candidate.target;
        KeyReader from = candidate.from;
        boolean many = from.split() != null || holdsArrays(from.path());
        if (!replacesTwin(candidate, many, doubt)) {
            return;
        }
        KeyCheck check = new KeyCheck(target, candidate.key);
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
                : candidate.fit == FieldName.Fit.NONE ? "its values are keys of " + target.name : "its name fits";
        int fetched = best.result.fetched();
        String evidence = why + ", and "
                + (fetched == 0 ? "rows that were read have its keys" : fetched + " of its keys led to rows");
        holder.references.put(
                NameWords.unique(name(from.path(), many, target), holder.references.keySet()),
                new LearnedResource.Reference(from, target, candidate.key.path(), many, none, evidence, doubt));
    }

    /**
     * An object such as {@code user: {id, login, url}} is one reference, by the first of its fields that is sure. Removes
     * an earlier one that is worse, and returns whether this one is to be added.
     */
    private boolean replacesTwin(Candidate candidate, boolean many, String doubt) {
        String path = candidate.from.path();
        Predicate<LearnedResource.Reference> isTwin = other -> other.to() == candidate.target
                && other.many() == many
                && path.contains(".")
                && other.from().path().startsWith(path.substring(0, path.lastIndexOf('.') + 1))
                && FieldName.of(other.from().path())
                        .noun()
                        .equals(FieldName.of(path).noun());
        boolean hasLookup = candidate.target.lookup(candidate.key.path()) != null;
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
