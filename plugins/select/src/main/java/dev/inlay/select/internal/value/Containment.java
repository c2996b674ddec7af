package dev.inlay.select.internal.value;

import dev.inlay.json.Json;
import java.util.List;

/** Tests whether one JSON value contains another, as the {@code @>} operator of PostgreSQL's jsonb does. */
final class Containment {
    private static final int STEPS = 4;

    private Containment() {}

    static boolean contains(Json whole, Json part, WorkBudget budget) {
        // Only at the top does an array contain a bare scalar.
        if (whole.isArray() && !part.isArray() && !part.isObject()) {
            return anyContains(whole.children(), part, budget);
        }
        return nested(whole, part, budget);
    }

    private static boolean nested(Json whole, Json part, WorkBudget budget) {
        budget.spend(STEPS + (whole.length() + part.length()) / 16);
        if (part.isObject()) {
            return whole.isObject() && hasMembers(whole, part, budget);
        }
        if (part.isArray()) {
            List<Json> elements = whole.children();
            return whole.isArray() && part.children().stream().allMatch(each -> anyContains(elements, each, budget));
        }
        return JsonValues.decode(whole).equals(JsonValues.decode(part));
    }

    private static boolean hasMembers(Json whole, Json part, WorkBudget budget) {
        for (Json member : part.children()) {
            budget.spend(STEPS + (whole.length() + part.length()) / 16);
            String name = member.name();
            Json found = whole.get(name);
            // Where a name repeats, only its last value counts.
            Json wanted = part.get(name);
            if (found == null || (member.equals(wanted) && !nested(found, member, budget))) {
                return false;
            }
        }
        return true;
    }

    private static boolean anyContains(List<Json> elements, Json part, WorkBudget budget) {
        return elements.stream().anyMatch(element -> nested(element, part, budget));
    }
}
