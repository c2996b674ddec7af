package dev.inlay.internal.resolve;

import dev.inlay.json.Json;
import dev.inlay.model.Access;
import dev.inlay.model.Relation;
import java.util.function.Consumer;
import java.util.function.Function;

/** Takes the rows of a junction on to the rows that they refer to. */
record JunctionExit(Relation.Forward relation, Function<Json, RelatedRows> follow, Access there)
        implements Consumer<ResolvedRow> {
    @Override
    public void accept(ResolvedRow row) {
        row.relate(relation, follow.apply(row.json()));
    }
}
