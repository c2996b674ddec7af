package dev.inlay.spi;

import dev.inlay.json.JsonName;
import dev.inlay.model.CountLookup;
import dev.inlay.model.Limits;
import dev.inlay.model.Relation;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The tree of relationships and fields that a request asks to embed. It is plain data, so {@code explain} prints
 * exactly what runs.
 */
public record Plan(List<Step> steps) {
    /** The empty plan, which embeds nothing. */
    public static final Plan NONE = new Plan(List.of());

    /** One thing to resolve for each row. */
    public sealed interface Step {
        /** What to resolve for the rows that it leads to. */
        Plan next();
    }

    /** Follows a relationship. */
    public record Follow(Relation relation, Plan next, Extent extent) implements Step {
        /** Creates one that needs all the related rows. */
        public Follow(Relation relation, Plan next) {
            this(relation, next, Extent.ALL);
        }
    }

    /**
     * How much of each row's related list a {@link Follow} needs. The engine reads no more where it can avoid that, but
     * may give more.
     */
    public record Extent(int rows, boolean countOnly) {
        /** The whole list. */
        public static final Extent ALL = first(Integer.MAX_VALUE);

        /** Only {@link Row#count}. It needs no rows where the relationship has a {@link CountLookup}. */
        public static final Extent COUNT = new Extent(Integer.MAX_VALUE, true);

        /** The first rows of the list. */
        public static Extent first(int rows) {
            return new Extent(rows, false);
        }
    }

    /**
     * Reads one part of a dotted name in the data: a reference is followed, and a nested object is entered.
     *
     * @param path the dotted name up to and with this part, for errors
     */
    public record Field(JsonName name, String path, Naming naming, Plan next) implements Step {}

    /** What a {@link Field} may name besides a field, and what an absent entity means. */
    public enum Naming {
        /** The name may also be a composite reference. Every entity must exist. */
        REFERENCES,
        /** The name may also be any relationship. An entity may be absent. */
        RELATIONSHIPS
    }

    /**
     * The plan for dotted names such as {@code owner.manager_id}, with their common beginnings merged.
     *
     * @throws Problem if there are over 256 names, or one has more parts than {@code max-depth}
     */
    public static Plan ofFields(List<String> names, Naming naming, Limits limits) {
        // The number is limited because each name is looked up in each row, on the event loop.
        int maxNames = 256;
        if (names.size() > maxNames) {
            throw new Problem(400, "A request may name at most " + maxNames + " fields");
        }
        List<List<String>> split = new ArrayList<>();
        for (String name : names) {
            List<String> parts = List.of(name.split("\\.", -1));
            if (parts.size() > limits.maxDepth()) {
                throw Problem.tooDeep(limits);
            }
            split.add(parts);
        }
        return merge(split, 0, naming);
    }

    private static Plan merge(List<List<String>> names, int level, Naming naming) {
        Map<String, List<List<String>>> byPart = new LinkedHashMap<>();
        for (List<String> name : names) {
            if (name.size() > level) {
                byPart.computeIfAbsent(name.get(level), part -> new ArrayList<>())
                        .add(name);
            }
        }
        List<Step> steps = new ArrayList<>();
        byPart.forEach((part, sharing) -> {
            String path = String.join(".", sharing.get(0).subList(0, level + 1));
            steps.add(new Field(JsonName.of(part), path, naming, merge(sharing, level + 1, naming)));
        });
        return new Plan(List.copyOf(steps));
    }

    /** How many levels it has. */
    public int depth() {
        int deepest = 0;
        for (Step step : steps) {
            deepest = Math.max(deepest, 1 + step.next().depth());
        }
        return deepest;
    }
}
