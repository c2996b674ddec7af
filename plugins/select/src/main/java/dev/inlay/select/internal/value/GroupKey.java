package dev.inlay.select.internal.value;

import dev.inlay.json.Json;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Builds the text that identifies a group. Values that jsonb holds equal, such as 1 and 1.0, or objects with their
 * members in another order, give the same text, and no others do.
 */
public final class GroupKey {
    private static final int STEPS = 4;

    /** Two bytes, in a builder that may be half empty, and again in the finished text. */
    private static final int BYTES_PER_CHARACTER = 6;

    private final StringBuilder text = new StringBuilder();
    private final WorkBudget budget;
    private long held;

    public GroupKey(WorkBudget budget) {
        this.budget = budget;
    }

    public void add(@Nullable Json value) {
        budget.spend(STEPS);
        if (value == null || value.isNull()) {
            text.append('_');
        } else if (value.isObject()) {
            addMembers(value.children());
        } else if (value.isArray()) {
            text.append('[');
            value.children().forEach(this::add);
            text.append(']');
        } else {
            addText(value.isString() ? '"' : '=', JsonValues.decode(value).toString());
        }
    }

    public void addMembers(List<Json> members) {
        Map<String, Json> byName = new TreeMap<>();
        members.forEach(member -> byName.put(member.name(), member));
        text.append('{');
        byName.forEach((name, member) -> {
            addText('"', name);
            add(member);
        });
        text.append('}');
    }

    public void addNumber(int number) {
        addText('#', Integer.toString(number));
    }

    private void addText(char kind, String part) {
        budget.spend(STEPS + part.length());
        long bytes = BYTES_PER_CHARACTER * (part.length() + 4L);
        budget.hold(bytes);
        held += bytes;
        text.append(kind).append(part.length()).append(':').append(part);
    }

    /** Returns the text, and releases the memory that building it took. */
    public String finish() {
        budget.hold(-held);
        return text.toString();
    }
}
