package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.DraftLines;
import dev.inlay.gateway.internal.discovery.EnvelopeKeys;
import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/** Writes what has been learned as a routes file. An envelope key goes on a service if all its resources share it. */
final class LearnedDraftWriter {
    private static final List<String> ENVELOPE_KEYS = List.of("item", "items", "total", "next", "error");

    private final Inventory inventory;
    private final DraftLines out = new DraftLines();

    LearnedDraftWriter(Inventory inventory) {
        this.inventory = inventory;
    }

    DraftLines write() {
        out.line(
                0,
                "",
                "A draft by `inlay learn`. Each guess has its evidence beside it, and a doubtful one is commented out.");
        out.line(0, "", "Read it, cut the routes that callers should not reach, and try it with `inlay doctor`.");
        out.line(0, "\nservices:", "");
        inventory.services().forEach(this::service);
        out.line(0, "\nresources:", "");
        inventory.resources().forEach(this::resource);
        out.line(0, "\nroutes:", "");
        new LearnedRoutes(inventory).write(out);
        return out;
    }

    private void service(LearnedService service) {
        out.line(1, YamlQuoting.key(service.name) + ":", "");
        out.guess(2, "url", new Guess(YamlQuoting.value(service.origin), "the origin of its lists"));
        if (!service.aliases.isEmpty()) {
            out.guess(2, "aliases", new Guess(YamlQuoting.list(service.aliases), "its next pages are named so"));
        }
        if (!service.composeReason.isEmpty()) {
            out.guess(2, "compose", new Guess("always", service.composeReason));
        }
        List<String> headers = new ArrayList<>(List.of("Authorization", "Accept-Language"));
        service.forwardHeaders.stream()
                .filter(name ->
                        !name.equalsIgnoreCase("Host") && headers.stream().noneMatch(name::equalsIgnoreCase))
                .forEachOrdered(headers::add);
        if (!service.forwardHeaders.isEmpty()) {
            out.guess(
                    2,
                    "forward-headers",
                    new Guess(YamlQuoting.list(headers), "the defaults, and the headers that its calls carried"));
        }
        if (!service.forwardQuery.isEmpty()) {
            out.guess(2, "forward-query", new Guess(YamlQuoting.list(service.forwardQuery), "its calls carried these"));
        }
        EnvelopeKeys.withoutInherited(shared(service), Map.of()).forEach((key, guess) -> out.guess(2, key, guess));
    }

    private Map<String, Guess> shared(LearnedService service) {
        List<LearnedResource> own = inventory.resourcesOf(service);
        Map<String, Guess> shared = new LinkedHashMap<>();
        for (String key : ENVELOPE_KEYS) {
            List<Guess> guesses = own.stream()
                    .map(resource -> resource.envelope.get(key))
                    .filter(guess -> guess != null && guess.isSure())
                    .toList();
            if (own.size() > 1
                    && guesses.size() == own.size()
                    && guesses.stream().map(Guess::yaml).distinct().count() == 1) {
                Guess first = guesses.get(0);
                shared.put(key, new Guess(first.yaml(), first.evidence() + "; likewise " + (own.size() - 1) + " more"));
            }
        }
        return shared;
    }

    private void resource(LearnedResource resource) {
        out.line(1, YamlQuoting.key(resource.name) + ":", "from " + resource.address.path());
        out.line(2, "service: " + YamlQuoting.value(resource.service.name), "");
        id(resource);
        if (resource.idPattern != null) {
            out.guess(2, "id-pattern", resource.idPattern);
        }
        if (resource.ignoreCase != null) {
            out.guess(2, "ignore-case", resource.ignoreCase);
        }
        EnvelopeKeys.withoutInherited(resource.envelope, shared(resource.service))
                .forEach((key, guess) -> out.guess(2, key, guess));
        if (resource.get != null) {
            out.guess(2, "get", resource.get.guess(""));
        }
        out.section(
                2, "find", each(resource.finds, (field, find) -> find.guess(Relationships.findDoubt(resource, field))));
        out.section(
                2, "references", each(resource.references, (name, reference) -> reference(resource, name, reference)));
        out.section(2, "links", each(resource.links, (name, link) -> link(link)));
    }

    private void id(LearnedResource resource) {
        if (resource.id == null && !resource.rows.isEmpty()) {
            List<String> pair = Relationships.junctionId(resource);
            out.guess(
                    2,
                    "id",
                    new Guess(
                            YamlQuoting.list(pair),
                            pair.isEmpty() ? "no field looks like a key" : "no two rows have the same pair"));
        } else if (resource.id != null && !resource.idField().equals("id")) {
            out.guess(2, "id", new Guess(YamlQuoting.value(resource.idField()), "each row has its own"));
        }
    }

    private static <T> Map<String, Guess> each(Map<String, T> entries, BiFunction<String, T, Guess> writer) {
        Map<String, Guess> guesses = new LinkedHashMap<>();
        entries.forEach((name, entry) -> guesses.put(name, writer.apply(name, entry)));
        return guesses;
    }

    private static Guess reference(LearnedResource holder, String name, LearnedResource.Reference reference) {
        Map<String, String> keys = new LinkedHashMap<>();
        keys.put("from", YamlQuoting.value(reference.from().path()));
        keys.put("to", YamlQuoting.value(reference.to().name));
        if (!reference.key().equals(reference.to().idField())) {
            keys.put("key", YamlQuoting.value(reference.key()));
        }
        if (reference.many()) {
            keys.put("many", "true");
        }
        String split = reference.from().split();
        if (split != null) {
            keys.put("split", YamlQuoting.value(split));
        }
        if (!reference.none().isEmpty()) {
            keys.put("none", YamlQuoting.list(reference.none()));
        }
        String inverse = Relationships.inverse(holder, name, reference);
        if (Relationships.leadsBack(holder, reference) && !inverse.equals(holder.name)) {
            keys.put("inverse", YamlQuoting.value(inverse));
        }
        return new Guess(YamlQuoting.map(keys), reference.evidence(), reference.doubt());
    }

    private static Guess link(LearnedResource.Link link) {
        Map<String, String> keys = new LinkedHashMap<>();
        keys.put("to", YamlQuoting.value(link.to().name));
        keys.put("url", YamlQuoting.value("{+" + link.from() + "}"));
        if (link.many()) {
            keys.put("many", "true");
        }
        keys.putAll(link.envelope());
        return new Guess(YamlQuoting.map(keys), link.evidence());
    }
}
