package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.NameWords;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The services and resources that the sources have shown. */
final class Inventory {
    private final Map<String, LearnedService> services = new LinkedHashMap<>();
    private final List<LearnedResource> resources = new ArrayList<>();

    LearnedService service(String origin) {
        List<String> taken =
                services.values().stream().map(service -> service.name).toList();
        return services.computeIfAbsent(origin, first -> new LearnedService(origin, taken));
    }

    /** The services that have a resource, or all if none has. */
    List<LearnedService> services() {
        return services.values().stream()
                .filter(service -> resources.isEmpty() || !resourcesOf(service).isEmpty())
                .toList();
    }

    List<LearnedResource> resources() {
        return Collections.unmodifiableList(resources);
    }

    List<LearnedResource> resourcesOf(LearnedService service) {
        return resources.stream()
                .filter(resource -> resource.service == service)
                .toList();
    }

    /** Adds the resource whose list starts with this page, unless it is there already, and returns it. */
    LearnedResource add(Responses responses, Observation first, String items) {
        LearnedService service = service(first.address().origin());
        for (LearnedResource known : resourcesOf(service)) {
            // Single rows at /users/{id} belong to the list at /users/search.
            if (known.address.base().equals(first.address().base())
                    || (!first.isSuccessful()
                            && known.address.rowBase().equals(first.address().base()))) {
                return known;
            }
        }
        List<String> taken = resources.stream().map(resource -> resource.name).toList();
        String noun = noun(first.address());
        boolean hasTwin = resourcesOf(service).stream().anyMatch(other -> other.name.equals(noun));
        String qualifier =
                hasTwin ? noun(new Address(service.origin, first.address().rowBase()).collection()) : service.name;
        String name = NameWords.unique(taken.contains(noun) ? qualifier + "_" + noun : noun, taken);
        service.noteHeaders(first);
        LearnedResource resource = new LearnedResource(service, name, responses, first, items);
        resource.addRows(resource.rowsOf(first));
        resources.add(resource);
        return resource;
    }

    /** What a list is called: the last segment of its path that is no verb or version. */
    static String noun(Address list) {
        Address named = list;
        while (Address.isListVerb(named.lastSegment()) || named.lastSegment().matches("(?i)v\\d+")) {
            named = new Address(named.origin(), named.collection().base());
        }
        return NameWords.name(NameWords.of(named.lastSegment()), "rows");
    }
}
