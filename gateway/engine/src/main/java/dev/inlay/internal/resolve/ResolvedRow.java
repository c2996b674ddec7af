package dev.inlay.internal.resolve;

import dev.inlay.json.Json;
import dev.inlay.model.Relation;
import dev.inlay.spi.Mention;
import dev.inlay.spi.Row;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A row, with the references and related rows that resolution has found for it. */
final class ResolvedRow implements Row {
    /** The rows along one relationship, known once their level is fetched; and the relationship before it. */
    private record Related(
            Relation relation,
            Supplier<List<Row>> rows,
            @Nullable Related previous) {}

    private final Json json;
    private final int number;
    private @Nullable Related related;
    private List<Mention> mentions = List.of();

    ResolvedRow(Json json, int number) {
        this.json = json;
        this.number = number;
    }

    void relate(Relation relation, Supplier<List<Row>> rows) {
        related = new Related(relation, rows, related);
    }

    void mention(Mention mention) {
        if (mentions.isEmpty()) {
            mentions = Collections.singletonList(mention);
            return;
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
            if (each.relation == relation) {
                return each.rows.get();
            }
        }
        return List.of();
    }

    @Override
    public List<Mention> mentions() {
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
