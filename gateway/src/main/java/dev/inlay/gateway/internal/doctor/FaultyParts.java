package dev.inlay.gateway.internal.doctor;

import dev.inlay.model.Lookup;
import dev.inlay.model.Reference;
import dev.inlay.model.Relation;
import dev.inlay.model.Route;
import java.util.HashSet;
import java.util.Set;

/** The parts of the routes file that have a fault, which later checks leave alone so that it is reported once. */
final class FaultyParts {
    private final Set<Route> routes = new HashSet<>();
    private final Set<Lookup> lookups = new HashSet<>();
    private final Set<Reference> references = new HashSet<>();

    void add(Route route) {
        routes.add(route);
    }

    void add(Lookup lookup) {
        lookups.add(lookup);
    }

    void add(Reference reference) {
        references.add(reference);
    }

    boolean has(Route route) {
        return routes.contains(route);
    }

    boolean has(Lookup lookup) {
        return lookups.contains(lookup);
    }

    boolean has(EmbedPath.Step step) {
        return step.lookups().stream().anyMatch(this::has)
                || (step.relation() instanceof Relation.Forward forward && references.contains(forward.reference()));
    }
}
