package dev.inlay.gateway.internal.doctor;

import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Spelling;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Finds the field that a misspelt name means. */
final class Misspelling {
    /** In a shorter name, one letter often makes another word. */
    private static final int SHORTEST_WITH_TYPO = 6;

    private Misspelling() {}

    /** A field of the rows that is spelt much like one that they lack, for a "did you mean". */
    static Optional<String> perhapsMeant(JsonPath missing, List<Json> rows) {
        List<String> fields = fields(rows);
        return fields.stream()
                .filter(field -> letters(field).equals(letters(missing.toString())))
                .findFirst()
                .or(() -> Optional.ofNullable(Spelling.nearest(missing.toString(), fields)));
    }

    /**
     * The one field of the rows that differs only in case and separators, or else only by one mistyped letter. This is
     * strict because {@code owner_id} is near {@code order_id}, and may only be missing from the rows that were seen.
     */
    static Optional<String> surelyMeant(JsonPath missing, List<Json> rows) {
        String wanted = letters(missing.toString());
        List<String> fields = fields(rows);
        List<String> same =
                fields.stream().filter(field -> letters(field).equals(wanted)).toList();
        List<String> meant = same.isEmpty()
                ? fields.stream()
                        .filter(field -> isOneTypo(letters(field), wanted))
                        .toList()
                : same;
        return meant.size() == 1 ? Optional.of(meant.get(0)) : Optional.empty();
    }

    private static List<String> fields(List<Json> rows) {
        return rows.stream()
                .flatMap(row -> ResponseHints.members(row).entrySet().stream())
                .filter(member -> !member.getValue().isObject())
                .map(Map.Entry::getKey)
                .distinct()
                .toList();
    }

    private static String letters(String name) {
        return name.replaceAll("[._-]", "").toLowerCase(Locale.ROOT);
    }

    /** Whether a letter was added, left out, replaced or swapped with the next. Another digit makes another field. */
    private static boolean isOneTypo(String a, String b) {
        int start = 0;
        while (start < Math.min(a.length(), b.length()) && a.charAt(start) == b.charAt(start)) {
            start++;
        }
        int end = 0;
        while (start + end < Math.min(a.length(), b.length())
                && a.charAt(a.length() - 1 - end) == b.charAt(b.length() - 1 - end)) {
            end++;
        }
        String one = a.substring(start, a.length() - end);
        String other = b.substring(start, b.length() - end);
        boolean swapped = one.length() == 2 && other.contentEquals(new StringBuilder(one).reverse());
        return Math.max(a.length(), b.length()) >= SHORTEST_WITH_TYPO
                && (one + other).matches("\\p{L}+")
                && (swapped || (one.length() <= 1 && other.length() <= 1));
    }
}
