package dev.inlay.gateway.internal.discovery;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Splits names into words and stems them, so that {@code userIds}, {@code user_ids} and {@code UserIDs} match. */
public final class NameWords {
    private static final Pattern BREAK = Pattern.compile(
            "[^\\p{L}\\p{N}]+|(?<=[\\p{Ll}\\p{N}])(?=\\p{Lu})|(?<=\\p{Lu})(?=\\p{Lu}\\p{Ll})(?!\\p{Lu}s\\b)");
    private static final Set<String> ID = Set.of("id", "uuid", "guid", "gid", "sid", "uid", "pk");
    private static final Map<String, String> IRREGULAR = Map.of(
            "people",
            "person",
            "children",
            "child",
            "indices",
            "index",
            "movies",
            "movie",
            "caches",
            "cache",
            "series",
            "series",
            "cookies",
            "cookie");
    private static final int MAX_NAME = 60;

    private NameWords() {}

    public static List<String> of(String name) {
        return BREAK.splitAsStream(name)
                .filter(word -> !word.isEmpty())
                .map(word -> word.toLowerCase(Locale.ROOT))
                .toList();
    }

    /** Joins the singular forms of a name's words, so that two spellings of one noun compare equal. */
    public static String stem(String name) {
        return stem(of(name));
    }

    public static String stem(List<String> words) {
        return words.stream().map(NameWords::singular).collect(Collectors.joining());
    }

    /** The last word, in the singular; empty if there is none. */
    public static String last(String name) {
        List<String> words = of(name);
        return words.isEmpty() ? "" : singular(words.get(words.size() - 1));
    }

    /** Whether a name is, whole, one of the usual words for an ID. */
    public static boolean isId(String name) {
        return ID.contains(stem(name));
    }

    /** A name for the routes file, which callers can write in any dialect. */
    public static String name(List<String> words, String fallback) {
        String name = String.join("_", words);
        return name.isEmpty()
                ? fallback
                : name.substring(
                        0, name.offsetByCodePoints(0, Math.min(MAX_NAME, name.codePointCount(0, name.length()))));
    }

    /** The name, with a number after it if it is taken. */
    public static String unique(String name, Collection<String> taken) {
        String free = name;
        for (int number = 2; taken.contains(free); number++) {
            free = name + "_" + number;
        }
        return free;
    }

    public static String singular(String word) {
        if (IRREGULAR.containsKey(word) || !word.endsWith("s")) {
            return IRREGULAR.getOrDefault(word, word);
        }
        if (word.endsWith("ies")) {
            return word.substring(0, word.length() - 3) + "y";
        }
        if (word.matches(".*(ss|x|ch|sh|status|alias|bus)es")) {
            return word.substring(0, word.length() - 2);
        }
        return word.matches("s|.*(ss|status|alias|bus)") ? word : word.substring(0, word.length() - 1);
    }
}
