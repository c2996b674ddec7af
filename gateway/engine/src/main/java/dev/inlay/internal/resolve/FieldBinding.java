package dev.inlay.internal.resolve;

import dev.inlay.json.JsonPath;
import dev.inlay.model.Access;
import dev.inlay.model.Catalog;
import dev.inlay.model.Relation;
import dev.inlay.spi.Plan;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one part of a dotted name means for a resource, as far as the routes file alone can tell.
 *
 * @param field its path in the row, with the nested objects that lead to it
 * @param declared the references that read this field, allowed or not
 * @param named the relationship that it names, if it is no such field and callers may follow that
 * @param forbidden whether it names only relationships that callers may not follow
 */
record FieldBinding(
        String field,
        List<Relation.Forward> declared,
        @Nullable Relation named,
        boolean forbidden) {
    static FieldBinding of(Catalog catalog, Access access, Plan.Field step, String prefix) {
        String field = prefix + step.name();
        List<Relation.Forward> declared = new ArrayList<>();
        boolean isName = false;
        for (Relation relation : catalog.relationsOf(access.resource())) {
            if (relation instanceof Relation.Forward forward && !forward.toView() && reads(forward, field)) {
                declared.add(forward);
            }
            isName |= relation.name().equals(field) && mayName(step, relation);
        }
        if (!isName || !declared.isEmpty()) {
            return new FieldBinding(field, declared, null, false);
        }
        Relation named = access.named().get(field);
        boolean forbidden = access.relations().stream()
                .noneMatch(relation -> relation.name().equals(field));
        return new FieldBinding(field, declared, named != null && mayName(step, named) ? named : null, forbidden);
    }

    private static boolean reads(Relation.Forward forward, String field) {
        List<JsonPath> from = forward.reference().from();
        return from.size() == 1 && from.get(0).toString().equals(field);
    }

    private static boolean mayName(Plan.Field step, Relation relation) {
        return step.naming() == Plan.Naming.RELATIONSHIPS
                || (relation instanceof Relation.Forward forward
                        && forward.reference().from().size() > 1);
    }
}
