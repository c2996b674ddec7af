package dev.inlay.gateway.internal.importer;

import static java.util.Objects.requireNonNull;

import dev.inlay.gateway.internal.discovery.DraftLines;
import dev.inlay.gateway.internal.discovery.EnvelopeKeys;
import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Collectors;

/** Writes the guesses as a routes file. An envelope key goes on the service if most of its resources share it. */
final class DraftWriter {
    private final Map<OpenApiDocument, Map<String, Guess>> envelopes = new HashMap<>();
    private final Map<ResponseLayout, DraftResource> owners = new IdentityHashMap<>();
    private final DraftLines out = new DraftLines();

    private DraftWriter() {}

    static DraftLines write(List<OpenApiDocument> apis, List<DraftResource> resources, Path folder) {
        DraftWriter writer = new DraftWriter();
        DraftLines out = writer.out;
        resources.forEach(resource -> resource.layouts.forEach(layout -> writer.owners.put(layout, resource)));
        out.line(
                0,
                "",
                "A draft by `inlay import`. Each guess has its evidence beside it, and a doubtful one is commented out.");
        out.line(0, "", "Read it, cut the routes that callers should not reach, and try it with `inlay doctor`.");
        out.line(0, "\nservices:", "");
        apis.forEach(api -> writer.service(
                api,
                folder,
                resources.stream().filter(resource -> resource.api == api).toList()));
        out.line(0, "\nresources:", "");
        resources.forEach(writer::resource);
        out.line(0, "\nroutes:", "");
        new RouteDrafter(apis, resources, writer.envelopes, out).write();
        return out;
    }

    private void service(OpenApiDocument api, Path folder, List<DraftResource> own) {
        Map<String, Guess> common = commonEnvelope(own);
        envelopes.put(api, common);
        api.services.forEach((server, name) -> {
            out.line(1, YamlQuoting.key(name) + ":", api.title() + ", from " + api.root.document().displayName);
            out.guess(2, "url", ServerUrls.url(name, api.root, server));
            out.guess(2, "openapi", new Guess(YamlQuoting.value(api.source(folder)), "for `inlay openapi`"));
            ForwardedValues.headers(api).ifPresent(guess -> out.guess(2, "forward-headers", guess));
            ForwardedValues.query(api).ifPresent(guess -> out.guess(2, "forward-query", guess));
            CreatedStatuses.of(api, server, own).ifPresent(guess -> out.guess(2, "created", guess));
            EnvelopeKeys.withoutInherited(common, Map.of()).forEach((key, guess) -> out.guess(2, key, guess));
        });
    }

    private static Map<String, Guess> commonEnvelope(List<DraftResource> own) {
        long enveloped = own.stream()
                .map(resource -> resource.envelope().get("items"))
                .filter(items -> items != null && !items.yaml().equals("."))
                .count();
        Map<String, Guess> common = new LinkedHashMap<>();
        for (String key : List.of("item", "items", "total", "next")) {
            long stating = own.stream()
                    .filter(resource -> resource.envelope().containsKey(key.equals("item") ? key : "items"))
                    .count();
            own.stream()
                    .map(resource -> resource.envelope().get(key))
                    .filter(Objects::nonNull)
                    .collect(Collectors.groupingBy(Guess::yaml))
                    .values()
                    .stream()
                    // A resource cannot unset an inherited total, so all must share it.
                    .filter(same -> key.equals("total") ? same.size() == enveloped : 2L * same.size() > stating)
                    .forEach(same -> common.put(
                            key,
                            new Guess(
                                    same.get(0).yaml(),
                                    same.get(0).evidence()
                                            + (same.size() > 1 ? "; likewise " + (same.size() - 1) + " more" : ""))));
        }
        return common;
    }

    private void resource(DraftResource resource) {
        String schema = resource.row().name();
        out.line(
                1,
                YamlQuoting.key(resource.name) + ":",
                resource.origin.endpoint() + (schema.isEmpty() ? "" : " answers with " + schema));
        out.line(2, "service: " + YamlQuoting.value(resource.api.serviceOf(resource.origin.endpoint())), "");
        if (!resource.id.equals("id")) {
            out.guess(
                    2,
                    "id",
                    new Guess(resource.id.isEmpty() ? "[]" : YamlQuoting.value(resource.id), resource.idEvidence));
        }
        if (resource.idPattern != null) {
            out.guess(2, "id-pattern", resource.idPattern);
        }
        Map<String, Guess> envelope =
                EnvelopeKeys.withoutInherited(resource.envelope(), requireNonNull(envelopes.get(resource.api)));
        envelope.forEach((key, guess) -> out.guess(2, key, guess));
        if (resource.get != null) {
            out.guess(2, "get", call(resource.get, resource));
        }
        out.section(2, "find", each(resource.finds, (field, find) -> call(find, resource)));
        out.section(
                2, "references", each(resource.references, (name, reference) -> reference(resource, name, reference)));
        out.section(
                2,
                "links",
                each(resource.links, (name, link) -> call(link, requireNonNull(owners.get(link.layout())))));
    }

    private static <T> Map<String, Guess> each(Map<String, T> entries, BiFunction<String, T, Guess> writer) {
        Map<String, Guess> guesses = new LinkedHashMap<>();
        entries.forEach((name, entry) -> guesses.put(name, writer.apply(name, entry)));
        return guesses;
    }

    private Guess call(DraftResource.Call call, DraftResource target) {
        Map<String, Guess> inherited = new HashMap<>(requireNonNull(envelopes.get(target.api)));
        inherited.putAll(target.envelope());
        Map<String, String> keys = new LinkedHashMap<>(call.keys());
        keys.putAll(
                DraftLines.values(EnvelopeKeys.withoutInherited(call.layout().envelope(), inherited)));
        return new Guess(
                keys.size() == 1 ? requireNonNull(keys.get("url")) : YamlQuoting.map(keys),
                call.evidence(),
                call.doubt());
    }

    private static Guess reference(DraftResource holder, String name, DraftResource.Reference reference) {
        Map<String, String> keys = new LinkedHashMap<>();
        keys.put("from", YamlQuoting.value(reference.from()));
        keys.put("to", YamlQuoting.value(reference.to().name));
        if (!reference.key().equals(reference.to().id)) {
            keys.put("key", YamlQuoting.value(reference.key()));
        }
        if (reference.many()) {
            keys.put("many", "true");
        }
        if (reference.joined()) {
            keys.put("split", YamlQuoting.value(","));
        }
        // Two inverse relations would get the same default name, and then neither would be offered.
        List<DraftResource.Reference> back = holder.references.values().stream()
                .filter(other -> other.to() == reference.to() && holder.hasFind(other.from()))
                .toList();
        String plain = holder.references.keySet().stream()
                .filter(other -> back.contains(holder.references.get(other))
                        && reference.to().stems.contains(NameWords.stem(other)))
                .findFirst()
                .orElse("");
        if (back.size() > 1 && back.contains(reference) && !name.equals(plain)) {
            keys.put("inverse", YamlQuoting.value(holder.name + "_by_" + name));
        }
        return new Guess(YamlQuoting.map(keys), reference.evidence(), reference.doubt());
    }
}
