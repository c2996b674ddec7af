package dev.inlay.internal.resolve;

import dev.inlay.model.CountLookup;
import dev.inlay.model.Lookup;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.spi.Plan;
import org.jspecify.annotations.Nullable;

/** Chooses the lookups that one step of a plan uses. */
final class StepLookups {
    private StepLookups() {}

    /** The lookup that returns a relationship's rows. A junction has another before it, for its own rows. */
    static Lookup last(Relation relation) {
        if (relation instanceof Relation.Junction junction) {
            return junction.out().lookup();
        }
        if (relation instanceof Relation.Forward forward) {
            return forward.lookup();
        }
        return relation instanceof Relation.Backward backward ? backward.lookup() : ((Relation.Link) relation).lookup();
    }

    /** The lookup that counts a step's rows, if there is one and the step needs only their number. */
    static @Nullable Lookup count(Plan.Step step) {
        return step instanceof Plan.Follow follow && follow.extent().countOnly()
                ? CountLookup.of(follow.relation())
                : null;
    }

    /** The {@code get} that asks again for an entity which a step's batch left out, if there is one. */
    static @Nullable Lookup secondTry(Resource resource, Lookup lookup, Plan.Step step) {
        Lookup get = resource.get();
        return step instanceof Plan.Field field
                        && field.naming() == Plan.Naming.REFERENCES
                        && get != null
                        && get != lookup
                        && get.fields().equals(lookup.fields())
                ? get
                : null;
    }
}
