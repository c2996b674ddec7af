package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Judges from names and values alone, with no request, whether a field of one resource's rows could refer to another. */
final class CandidateMatcher {
    private static final Pattern OPAQUE =
            Pattern.compile("(?=.*\\d)(?=.*[A-Za-z])(?!\\d{4}-\\d\\d-\\d\\dT)[\\w:=+.-]{12,}|\\d{15,}");

    private static final Pattern KEY = Pattern.compile("(?!-?\\d+\\.\\d+$)\\S{1,200}");

    private final LearnedResource holder;
    private final Recording recording;
    private final Map<LearnedResource, List<String>> keyFields = new HashMap<>();

    CandidateMatcher(LearnedResource holder, Recording recording) {
        this.holder = holder;
        this.recording = recording;
    }

    Optional<ReferenceCandidate> candidate(String field, LearnedResource target) {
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
                        new ReferenceCandidate(target, key, from, settled ? FieldName.Fit.ROLE : byName, distinctive));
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

    /** The keys in the holder's rows that may be sent to a service. */
    List<String> keys(KeyReader from) {
        return from.in(holder.rows).stream()
                .filter(key -> !ResponseHints.isPlaceholder(Key.of(key)) && !ResponseShapes.isUrl(key))
                .filter(key -> !recording.isSecret(key))
                .toList();
    }

    boolean holdsArrays(String field) {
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
}
