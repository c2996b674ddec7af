package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.Draft;
import dev.inlay.gateway.internal.discovery.ResponseHints;
import java.util.Collection;
import java.util.Optional;

/** Reads the sources that are URLs, each of a list or of an index that links to lists. */
record UrlSources(Prober prober, Inventory inventory, Collection<String> warnings) {
    void read(Address source) {
        inventory.service(source.origin());
        Observation response = fetch(source);
        if (response.isUnknown() && response.problem().isEmpty()) {
            return;
        }
        if (!response.isSuccessful()) {
            throw new Draft.Failure(source.toString(), refusal(response));
        }
        if (!addList(response)) {
            readIndex(source, response);
        }
    }

    /** A source's query is data, and stays out of the draft. Where the service needs it, callers must send it too. */
    private Observation fetch(Address source) {
        Observation bare = prober.get(source.withoutQuery());
        if (bare.isSuccessful() || source.query().isEmpty()) {
            return bare;
        }
        prober.require(source.origin(), source.query());
        source.query()
                .parameters()
                .forEach(each -> inventory.service(source.origin()).forwardQuery.add(each.name()));
        return prober.get(source);
    }

    private boolean addList(Observation response) {
        Optional<String> items = ResponseShapes.items(response);
        items.ifPresent(path -> inventory.add(prober, response, path));
        return items.isPresent();
    }

    private void readIndex(Address source, Observation index) {
        boolean found = false;
        String refused = "";
        for (Address link : ResponseShapes.links(index)) {
            if (!prober.mayCall(link.origin())) {
                warnings.add(link + " was skipped, since it lies outside the sources' origins");
            } else if (link.isAction()) {
                warnings.add(link + " was skipped, since it is named like an action");
            } else if (!link.equals(index.address().withoutQuery())) {
                Observation response = prober.get(link);
                if (addList(response)
                        || (response.isUnknown() && response.problem().isEmpty())) {
                    found = true;
                } else {
                    if (response.status() == 403 || response.isUnknown()) {
                        refused = "no link in it gave a list; " + link + ": " + refusal(response);
                    }
                    warnings.add(
                            link + " was skipped: " + (response.isSuccessful() ? "it is no list" : refusal(response)));
                }
            }
        }
        if (!found && !refused.isEmpty()) {
            throw new Draft.Failure(source.toString(), refused);
        }
        if (!found) {
            throw new Draft.Failure(
                    source.toString(),
                    ResponseHints.error(index.json()).isPresent()
                            ? "its JSON is an error, and no list"
                            : "its JSON is neither a list of objects, nor an index that links to one in the sources' origins");
        }
    }

    static String refusal(Observation response) {
        int status = response.status();
        if (response.isUnknown()) {
            return response.problem().isEmpty() ? "it was not called" : response.problem();
        }
        if (status / 100 == 2) {
            return "its response is not JSON";
        }
        String advice = status == 401 || status == 403
                ? "; give credentials that may read it with -H 'Name: value'"
                : status / 100 == 3 ? ", a redirect that leads to no JSON within the sources' origins" : "";
        return "it answered " + status + advice;
    }
}
