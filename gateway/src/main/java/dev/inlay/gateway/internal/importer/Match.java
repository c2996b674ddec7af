package dev.inlay.gateway.internal.importer;

import java.util.List;
import java.util.Optional;

/**
 * The resources that a field may refer to, before one of them is chosen.
 *
 * @param doubt why the evidence is weak; empty if it is not
 */
record Match(List<DraftResource> targets, String evidence, String doubt) {
    /** Returns a match, unless there are no targets. */
    static Optional<Match> of(List<DraftResource> targets, String evidence, String doubt) {
        return targets.isEmpty() ? Optional.empty() : Optional.of(new Match(targets, evidence, doubt));
    }

    /** Returns this match with a doubt, unless it already has one. */
    Match doubting(String why) {
        return doubt.isEmpty() ? new Match(targets, evidence, why) : this;
    }
}
