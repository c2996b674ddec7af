package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.json.Json;
import dev.inlay.model.Percent;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tells the segments of a path that are data from those that are fixed, as {@code acme} in {@code /orgs/acme/teams}. */
final class PathKeys {
    private static final Pattern KEY_FORM =
            Pattern.compile("(?i)(?!v?\\d\\.\\d$|v\\d[\\w.]*$|[a-z]+\\d[a-z]*$).*[\\d@%].*");
    private static final Pattern FIXED = Pattern.compile(
            "(?i)|apis?|rest|ws|cms|services?|data|odata|admin|public|internal|list|all|index|v\\d[\\w.]*");
    private static final Pattern VERSION = Pattern.compile("(?i)(api|rest)/\\d|(api|rest)?/\\d{4}-\\d\\d(-\\d\\d)?");

    private final Set<String> known = new HashSet<>();

    /** Takes as known keys the strings that these values have, at any depth, in fields that are named like a key. */
    PathKeys(Stream<Json> values) {
        values.forEach(this::collect);
    }

    private void collect(Json value) {
        for (Json child : value.children()) {
            if (child.isString() && value.isObject() && IdFields.isKeyName(child.name())) {
                known.add(child.text().toLowerCase(Locale.ROOT));
            }
            collect(child);
        }
    }

    /** Whether a segment has digits or signs that a fixed word would not. */
    static boolean hasKeyForm(String segment) {
        return KEY_FORM.matcher(segment).matches();
    }

    /** Whether a text is a key that the values had. */
    boolean isKnown(String text) {
        return known.contains(text.toLowerCase(Locale.ROOT));
    }

    /** The path up to its last key, with a slash after it; empty if it has none. */
    String scope(Address list) {
        String[] segments = list.base().split("/", -1);
        return Stream.of(segments)
                .limit(keys(segments, false).length())
                .map(segment -> segment + "/")
                .collect(Collectors.joining());
    }

    /** The path with {@code {key}} for each segment that may be one, as any word between two nouns may. */
    String masked(Address list) {
        String[] segments = list.base().split("/", -1);
        BitSet keys = keys(segments, true);
        return IntStream.range(0, segments.length)
                .mapToObj(i -> keys.get(i) ? "{key}" : segments[i])
                .collect(Collectors.joining("/"));
    }

    private BitSet keys(String[] segments, boolean byPlace) {
        BitSet keys = new BitSet();
        int last = segments.length - (Address.isListVerb(segments[segments.length - 1]) ? 2 : 1);
        for (int i = 1; i < segments.length; i++) {
            String segment = segments[i];
            String before = segments[i - 1];
            boolean isVersion = VERSION.matcher(before + "/" + segment).matches();
            boolean mayBeKey = !FIXED.matcher(segment).matches()
                    && !Address.isListVerb(segment)
                    && !FIXED.matcher(before).matches();
            boolean afterList = isPlural(before) && !keys.get(i - 1);
            boolean byValue = isKnown(Percent.decode(segment)) && (afterList || !isPlural(segment));
            keys.set(
                    i,
                    (hasKeyForm(segment) && !isVersion)
                            || (mayBeKey && (byValue || (byPlace && afterList && i < last))));
        }
        return keys;
    }

    private static boolean isPlural(String word) {
        return !NameWords.singular(word).equals(word);
    }
}
