package dev.inlay.select.internal.run;

import dev.inlay.json.Json;
import dev.inlay.json.JsonName;
import dev.inlay.model.Relation;
import dev.inlay.spi.Mention;
import dev.inlay.spi.Row;
import java.util.List;
import java.util.Map;

/**
 * One row of an aggregated result. All rows of a group agree in the grouped outputs, so the first stands in for them.
 */
final class Group implements Row {
    private final Row first;
    private final Map<JsonName, Json> aggregates;

    Group(Row first, Map<JsonName, Json> aggregates) {
        this.first = first;
        this.aggregates = aggregates;
    }

    /** Returns each aggregate's value by its name in the response. */
    Map<JsonName, Json> aggregates() {
        return aggregates;
    }

    @Override
    public Json json() {
        return first.json();
    }

    @Override
    public List<Row> related(Relation relation) {
        return first.related(relation);
    }

    @Override
    public long count(Relation relation) {
        return first.count(relation);
    }

    @Override
    public boolean isPartial(Relation relation) {
        return first.isPartial(relation);
    }

    @Override
    public List<Mention> mentions() {
        return first.mentions();
    }
}
