package dev.inlay.internal.resolve;

import dev.inlay.json.Json;
import dev.inlay.model.Relation;
import dev.inlay.spi.Mention;
import dev.inlay.spi.Row;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A row, with the references and related rows that resolution has found for it.
 *
 * <p>A dense graph has far more mentions than entities. So past its first few, a row keeps only the mentions of new
 * keys, and finds the others again in its JSON when a plugin asks for them.
 */
final class ResolvedRow implements Row {
    private static final int KEPT_MENTIONS = 8;
    private static final int MENTIONS_A_CHARGE = 256;

    /** What a mention takes with its key, and a relationship. The first of each is in the price of the row. */
    private static final int MENTION_BYTES = 144;

    private static final int RELATED_BYTES = 48;

    /** The rows along one relationship, known once their level is fetched; and the relationship before it. */
    private record Related(
            Relation relation, RelatedRows rows, @Nullable Related previous) {}

    private final Resolution resolution;
    private final Json json;
    private final int number;
    private final Consumer<ResolvedRow> steps;
    private @Nullable Related related;
    private List<Mention> mentions = List.of();
    private boolean omitsMentions;
    private boolean keepsAll;

    /** How many paths lead to the row from the top, which is how often a nested response holds it. */
    float paths;

    ResolvedRow(Resolution resolution, Json json, int number, Consumer<ResolvedRow> steps) {
        this.resolution = resolution;
        this.json = json;
        this.number = number;
        this.steps = steps;
    }

    /** Takes the row through the plan's next steps. */
    void walk() {
        steps.accept(this);
    }

    void relate(Relation relation, RelatedRows rows) {
        if (related != null && !keepsAll) {
            resolution.charge(RELATED_BYTES);
        }
        related = new Related(relation, rows, related);
    }

    /** Adds a mention. It is a repeat if its step has found the same key before. */
    void mention(Mention mention, boolean repeat) {
        if (mentions.isEmpty()) {
            mentions = Collections.singletonList(mention);
            return;
        }
        if (keepsAll) {
            if ((mentions.size() + 1) % MENTIONS_A_CHARGE == 0) {
                resolution.meter().charge(MENTION_BYTES * MENTIONS_A_CHARGE);
            }
        } else if (repeat && mentions.size() >= KEPT_MENTIONS) {
            omitsMentions = true;
            return;
        } else {
            resolution.charge(MENTION_BYTES);
        }
        if (mentions.size() == 1) {
            mentions = new ArrayList<>(mentions);
        }
        mentions.add(mention);
    }

    @Override
    public Json json() {
        return json;
    }

    @Override
    public List<Row> related(Relation relation) {
        for (Related each = related; each != null; each = each.previous) {
            if (each.relation == relation && !(each.rows instanceof RelatedRows.Counted)) {
                return resolution.visit(each.rows.get());
            }
        }
        return List.of();
    }

    @Override
    public long count(Relation relation) {
        for (Related each = related; each != null; each = each.previous) {
            if (each.relation == relation && each.rows instanceof RelatedRows.Counted counted) {
                return counted.target().count();
            }
        }
        return related(relation).size();
    }

    @Override
    public boolean isPartial(Relation relation) {
        for (Related each = related; each != null; each = each.previous) {
            if (each.relation == relation && each.rows.isPartial()) {
                return true;
            }
        }
        return false;
    }

    @Override
    public List<Mention> mentions() {
        if (!omitsMentions) {
            return mentions;
        }
        ResolvedRow copy = new ResolvedRow(resolution, json, number, steps);
        copy.keepsAll = true;
        copy.walk();
        // What the plugin keeps of the list is charged as it visits the rows.
        int charged = copy.mentions.size() - copy.mentions.size() % MENTIONS_A_CHARGE;
        resolution.meter().charge(-(long) MENTION_BYTES * charged);
        return copy.mentions;
    }

    @Override
    public List<Mention> distinctMentions() {
        return mentions;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other;
    }

    /** Dialects keep rows in sets, and the JVM's identity hash is slow the first time. */
    @Override
    public int hashCode() {
        return number;
    }
}
