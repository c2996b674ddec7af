package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the field that identifies a resource's rows, and the pattern of its values. */
final class IdFields {
    private static final List<String> SELF_URLS =
            List.of("_links.self.href", "url", "self", "href", "@id", "links.self", "resource_uri");
    private static final Pattern KEY_WORD =
            Pattern.compile("id|uuid|guid|gid|sid|uid|pk|key|code|slug|number|no|sku|username|login|handle|email|name");
    private static final Pattern UUID = Pattern.compile("(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}");
    /** Letters and a separator, or a few capitals, before a part that has a digit or is long. */
    private static final Pattern PREFIXED = Pattern.compile(
            "([A-Za-z]{1,12}[_:-]|[A-Z]{1,4}(?=\\d))((?=.*\\d)[A-Za-z0-9]+|[A-Za-z]{14,}|" + UUID + ")");

    private IdFields() {}

    static boolean isKeyName(String field) {
        return KEY_WORD.matcher(NameWords.last(field)).matches();
    }

    static boolean isUuid(String text) {
        return UUID.matcher(text).matches();
    }

    static Optional<String> selfUrl(Json row) {
        return SELF_URLS.stream()
                .flatMap(path -> JsonPath.of(path).all(row).stream())
                .map(Json::text)
                .filter(ResponseShapes::isUrl)
                .findFirst();
    }

    /** The likeliest id: a field that is named so, then the row's own URL, then another key such as a slug. */
    static @Nullable KeyReader of(LearnedResource resource) {
        List<String> keys = keyFields(resource);
        return keys.stream()
                .filter(field -> NameWords.isId(NameWords.last(field)))
                .findFirst()
                .map(KeyReader::new)
                .or(() -> SELF_URLS.stream()
                        .flatMap(field -> asOwnUrl(resource, field).stream())
                        .findFirst())
                .or(() -> keys.stream()
                        .filter(field -> !NameWords.last(field).matches("name|email"))
                        .findFirst()
                        .map(KeyReader::new))
                .orElse(null);
    }

    /** The fields that are named like a key of this resource and differ from row to row, the likeliest first. */
    static List<String> keyFields(LearnedResource resource) {
        String noun = Inventory.noun(resource.address);
        return ResponseShapes.fields(resource.rows).stream()
                .filter(IdFields::isKeyName)
                .filter(field -> {
                    List<String> words = FieldName.words(field);
                    String owner = NameWords.stem(words.subList(0, Math.max(0, words.size() - 1)));
                    return owner.isEmpty() || owner.equals(NameWords.stem(noun)) || owner.equals(NameWords.last(noun));
                })
                .filter(field -> isUnique(resource.rows, field))
                .sorted(Comparator.comparing((String field) -> !field.equals("id"))
                        .thenComparing(field -> !NameWords.last(field).equals("id")))
                .toList();
    }

    private static boolean isUnique(List<Json> rows, String field) {
        Set<Key> seen = new HashSet<>();
        return rows.stream()
                .map(row -> Key.of(JsonPath.of(field).get(row)))
                .allMatch(key -> key != null && key.length() > 0 && seen.add(key));
    }

    /** A JPA subclass has its rows' URLs below a list of its own, beside that of its base class. */
    private static Optional<KeyReader> asOwnUrl(LearnedResource resource, String field) {
        if (resource.rows.isEmpty() || !isUnique(resource.rows, field)) {
            return Optional.empty();
        }
        Set<String> lists = new LinkedHashSet<>();
        for (String url : new KeyReader(field).in(resource.rows)) {
            Address own = ResponseShapes.isUrl(url) ? resource.address.resolve(url) : null;
            if (own == null) {
                return Optional.empty();
            }
            lists.add(own.collection().base());
        }
        String parent = resource.address.collection().base();
        boolean below = lists.equals(Set.of(resource.address.base()))
                || (resource.isHal()
                        && lists.stream().allMatch(list -> list.matches(Pattern.quote(parent) + "/[A-Za-z_-]+")));
        return below ? Optional.of(new KeyReader(field, null, urlPattern(lists))) : Optional.empty();
    }

    /** Matches the URL of a row of these lists, whatever host the service writes into it. */
    static Pattern urlPattern(Collection<String> lists) {
        String paths = lists.stream()
                .map(list -> list.replaceAll("[^\\w/-]", "\\\\$0"))
                .collect(Collectors.joining("|"));
        return Pattern.compile("(?:https?://[^/]+)?" + (lists.size() > 1 ? "(?:" + paths + ")" : paths)
                + "/(?<key>[^/?]+?)(?:/|[.]json)?(?:[?].*)?");
    }

    /** A regex for ids that all have the same prefix. Of the ids it reveals only that prefix, and their length. */
    static Optional<String> prefixPattern(List<String> ids) {
        Set<String> prefixes = new HashSet<>();
        List<String> rests = new ArrayList<>();
        for (String id : ids) {
            Matcher parts = PREFIXED.matcher(id);
            if (!parts.matches() || id.matches("[0-9A-F]{12,}")) {
                return Optional.empty();
            }
            prefixes.add(parts.group(1));
            rests.add(parts.group(2));
        }
        String prefix = prefixes.size() == 1 ? prefixes.iterator().next() : "";
        // Capitals that one or two random ids start with may be chance.
        if (prefix.isEmpty() || (ids.size() < 3 && prefix.matches("[A-Z]+"))) {
            return Optional.empty();
        }
        if (rests.stream().allMatch(rest -> rest.matches("\\d+"))) {
            return Optional.of(prefix + "[0-9]+");
        }
        if (rests.stream().allMatch(IdFields::isUuid)) {
            return Optional.of(prefix + "[0-9A-Fa-f-]{36}");
        }
        int shortest = rests.stream().mapToInt(String::length).min().orElseThrow();
        return rests.stream().anyMatch(IdFields::isUuid)
                ? Optional.empty()
                : Optional.of(prefix + "[0-9A-Za-z]{" + Math.min(shortest, 8) + ",}");
    }

    /** Makes up distinct keys of the same form as the known ones, so that the service has no reason to refuse them. */
    static List<String> madeUp(List<String> known, int count) {
        boolean integers = known.stream().allMatch(key -> key.matches("-?\\d{1,17}"));
        long highest =
                integers ? known.stream().mapToLong(Long::parseLong).max().orElse(0) : 0;
        String model = known.get(0);
        String stem = model.substring(0, Math.max(0, model.length() - 4));
        Set<String> taken = new HashSet<>(known);
        return IntStream.iterate(0, n -> n + 1)
                .mapToObj(n -> integers ? String.valueOf(highest + 1_000_000 + n) : stem + (7000 + n))
                .filter(key -> !taken.contains(key))
                .limit(count)
                .toList();
    }
}
