package dev.inlay.testkit;

import dev.inlay.json.Json;
import dev.inlay.json.JsonName;
import dev.inlay.json.Key;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.spi.Mention;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Row;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** An entity, to which a test adds what the engine would have resolved for it. */
public final class FakeRow implements Row {
    private record Found(
            Plan.Field step,
            Json value,
            Key key,
            Relation relation,
            Resource resource,
            Resource patternOwner,
            List<Row> rows)
            implements Mention {}

    private final Json json;
    private final Map<String, List<Row>> related = new HashMap<>();
    private final List<Mention> mentions = new ArrayList<>();

    FakeRow(Json json) {
        this.json = json;
    }

    public static FakeRow of(String json) {
        return new FakeRow(parse(json));
    }

    static Json parse(String json) {
        return Json.parse(json.replace('\'', '"'));
    }

    /** Adds the result of following a relationship, whether a {@code Follow} or a {@code Field} step named it. */
    public FakeRow relates(Relation relation, Row... rows) {
        related.put(relation.name(), List.of(rows));
        mentions.add(new Found(step(relation.name()), null, null, relation, relation.target(), null, List.of(rows)));
        return this;
    }

    /** Adds the result of looking up the ID that a field holds. */
    public FakeRow refers(String field, Resource resource, Row... rows) {
        Json value = json.get(field);
        boolean matches = resource.idPattern() != null
                && resource.idPattern().matcher(value.text()).matches();
        mentions.add(
                new Found(step(field), value, Key.of(value), null, resource, matches ? resource : null, List.of(rows)));
        return this;
    }

    private static Plan.Field step(String name) {
        return new Plan.Field(JsonName.of(name), name, Plan.Naming.RELATIONSHIPS, Plan.NONE);
    }

    @Override
    public Json json() {
        return json;
    }

    @Override
    public List<Row> related(Relation relation) {
        return related.getOrDefault(relation.name(), List.of());
    }

    @Override
    public List<Mention> mentions() {
        return mentions;
    }
}
