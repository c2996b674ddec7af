package dev.inlay.gateway.internal.doctor;

import dev.inlay.internal.load.NotFoundRule;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import java.util.List;

/** Finds out whether a service answers 404 to a batch with a key that it does not know, and checks {@code on-404}. */
record NotFoundCheck(Resource resource, Lookup lookup, ConfigLocation location, ProbeClient client, Report report) {
    /** Returns whether an unknown key makes a batch of others a 404 too. {@code found} is a key that has rows. */
    boolean run(Key found, Key unknown) {
        NotFoundRule declared = lookup.extensions().get(NotFoundRule.class);
        if (declared == NotFoundRule.SPLIT || !isNotFound(List.of(unknown))) {
            return declared == NotFoundRule.SPLIT;
        }
        String alone =
                location.name() + ": " + client.lookup(resource, lookup, List.of(unknown)).call + " answered 404";
        boolean failsOthers = lookup.maxKeys() > 1 && isNotFound(List.of(found, unknown));
        if (failsOthers && declared == NotFoundRule.EMPTY) {
            report.fault(
                    location.of("on-404"),
                    alone + ", and so does a batch with that key, whose other keys the gateway would take for absent",
                    "set 'on-404: split'");
        } else if (failsOthers) {
            report.warning(
                    location.lines(), alone + ", so one such key would fail a whole batch", "set 'on-404: split'");
        } else if (declared == null) {
            report.warning(
                    location.lines(), alone + ", so a batch that matches nothing would fail", "set 'on-404: empty'");
        }
        return failsOthers;
    }

    private boolean isNotFound(List<Key> keys) {
        return client.lookup(resource, lookup, keys).status == 404;
    }
}
