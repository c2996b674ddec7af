package dev.inlay.internal.config;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Envelope;
import dev.inlay.model.Lookup;
import dev.inlay.model.Reference;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.model.Template;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Reads references and links, and derives every relationship from them: backward, through views, through junctions. */
final class RelationReader {
    /** A backward relationship, with the resource that it starts from and the reference that declared it. */
    private record Incoming(String source, Relation.Backward relation, ConfigValue declaration) {}

    private record Outgoing(Relation.Forward relation, ConfigValue declaration) {}

    private final Map<String, Resource> resources;
    private final Views views;
    private final Map<String, List<Relation>> relations = new HashMap<>();
    private final Map<String, List<Incoming>> incoming = new LinkedHashMap<>();
    private final Map<String, List<Outgoing>> outgoing = new HashMap<>();

    RelationReader(Map<String, Resource> resources, Views views) {
        this.resources = resources;
        this.views = views;
    }

    Map<String, List<Relation>> read(Map<String, ConfigSection> sections) {
        sections.forEach((name, section) ->
                section.get("references").section().entries().forEach(entry -> reference(resource(name), entry)));
        incoming.forEach((name, related) -> junctions(resource(name), related));
        sections.forEach((name, section) ->
                section.get("links").section().entries().forEach(entry -> link(name, entry, sections)));
        relations.replaceAll((name, related) -> List.copyOf(related));
        return Collections.unmodifiableMap(relations);
    }

    private Resource resource(String name) {
        return requireNonNull(resources.get(name));
    }

    private void add(String source, Relation relation) {
        relations.computeIfAbsent(source, name -> new ArrayList<>()).add(relation);
    }

    private void reference(Resource holder, ConfigValue entry) {
        ConfigSection section = entry.section();
        List<JsonPath> from = section.require("from").each(ConfigValue::path);
        Resource target = section.require("to").named("resource", resources);
        List<JsonPath> key = section.get("key").given() || target == null
                ? section.get("key").each(ConfigValue::path)
                : target.id();
        boolean many = section.get("many").flag(false);
        boolean wholeId = !many && from.size() == holder.id().size() && from.containsAll(holder.id());
        Map<JsonPath, Key> when = new LinkedHashMap<>();
        for (ConfigValue field : section.get("when").section().entries()) {
            if (!field.given()) {
                field.expected("the value that the field must have");
            }
            when.put(JsonPath.of(field.key()), Key.of(field.text("")));
        }
        Reference reference = new Reference(
                entry.key(),
                from,
                key,
                many,
                section.get("unique").flag(false) || wholeId,
                when,
                KeySettings.ofReference(section, many));
        String inverse = section.get("inverse").name();
        section.finish();
        if (target == null || !section.get("from").given()) {
            return;
        }
        if (from.isEmpty() || from.size() != key.size()) {
            entry.fault("'" + entry.key() + "' goes from " + from + " to " + key + " of '" + target
                    + "'; both need the same number of fields");
        } else if (many && from.size() > 1) {
            section.get("many").fault("'many' does not go with a composite key");
        } else if (target.lookup(key) == null) {
            entry.fault("'" + entry.key() + "' has no lookup to serve it: '" + target + "' needs a 'find' on " + key
                    + (key.equals(target.id()) ? ", or 'get'" : ""));
        } else if (inverse != null && holder.find(from) == null) {
            section.get("inverse")
                    .fault("'" + inverse + "' has no lookup to serve it: '" + holder + "' needs a 'find' on " + from);
        } else {
            for (Views.View holderView : views.showing(holder.name())) {
                for (Views.View targetView : views.showing(target.name())) {
                    connect(holderView, targetView, reference, requireNonNullElse(inverse, holder.name()), entry);
                }
            }
        }
    }

    /** Adds both directions of a reference between two resources that show its ends, where they can be served. */
    private void connect(
            Views.View holderView, Views.View targetView, Reference declared, String inverse, ConfigValue declaration) {
        List<JsonPath> from = holderView.rename(declared.from());
        List<JsonPath> key = targetView.rename(declared.key());
        Map<JsonPath, Key> when = new LinkedHashMap<>();
        declared.when()
                .forEach((field, value) ->
                        Optional.ofNullable(holderView.rename(field)).ifPresent(renamed -> when.put(renamed, value)));
        if (from == null || key == null || when.size() < declared.when().size()) {
            return;
        }
        Reference reference = new Reference(
                declared.name(),
                from,
                key,
                declared.many(),
                declared.unique(),
                Collections.unmodifiableMap(when),
                declared.extensions());
        Resource holder = resource(holderView.name());
        Resource target = resource(targetView.name());
        Lookup onward = target.lookup(key);
        if (onward != null) {
            boolean toView = !targetView.name().equals(targetView.source());
            Relation.Forward forward = new Relation.Forward(
                    toView ? targetView.name() : declared.name(),
                    target,
                    ordered(reference, key, onward.fields()),
                    onward,
                    toView);
            add(holderView.name(), forward);
            outgoing.computeIfAbsent(holderView.name(), name -> new ArrayList<>())
                    .add(new Outgoing(forward, declaration));
        }
        Lookup back = holder.find(from);
        if (back != null) {
            boolean toView = !holderView.name().equals(holderView.source());
            Relation.Backward backward = new Relation.Backward(
                    toView ? holderView.name() : inverse,
                    holder,
                    ordered(reference, from, back.fields()),
                    back,
                    toView);
            add(targetView.name(), backward);
            incoming.computeIfAbsent(holderView.name(), name -> new ArrayList<>())
                    .add(new Incoming(targetView.name(), backward, declaration));
        }
    }

    /** The reference with its fields in the order in which a lookup takes them. */
    private static Reference ordered(Reference reference, List<JsonPath> side, List<JsonPath> wanted) {
        List<Integer> order = wanted.stream().map(side::indexOf).toList();
        return new Reference(
                reference.name(),
                order.stream().map(reference.from()::get).toList(),
                order.stream().map(reference.key()::get).toList(),
                reference.many(),
                reference.unique(),
                reference.when(),
                reference.extensions());
    }

    private void junctions(Resource junction, List<Incoming> related) {
        if (junction.id().size() < 2) {
            return;
        }
        for (Incoming in : related) {
            for (Outgoing out : outgoing.getOrDefault(junction.name(), List.of())) {
                List<JsonPath> entered = in.relation.reference().from();
                List<JsonPath> left = out.relation.reference().from();
                if (in.declaration != out.declaration
                        && !entered.equals(left)
                        && junction.id().containsAll(entered)
                        && junction.id().containsAll(left)) {
                    add(in.source, new Relation.Junction(in.relation, out.relation));
                }
            }
        }
    }

    private void link(String source, ConfigValue entry, Map<String, ConfigSection> sections) {
        ConfigSection section = entry.section();
        Resource target = section.require("to").named("resource", resources);
        Lookup lookup = new LookupReader(
                        target == null ? "" : target.name(), target == null ? Envelope.BARE : target.envelope())
                .link(section);
        section.finish();
        if (target == null) {
            return;
        }
        List<String> names = lookup.url().variables().stream()
                .map(Template.Variable::name)
                .filter(name -> !name.startsWith(Template.ROUTE))
                .distinct()
                .toList();
        for (Views.View view : views.showing(source)) {
            List<JsonPath> paths = view.rename(names.stream().map(JsonPath::of).toList());
            boolean overridden = !view.name().equals(source)
                    && requireNonNull(sections.get(view.name()))
                            .get("links")
                            .section()
                            .get(entry.key())
                            .given();
            if (paths != null && !overridden) {
                Map<String, JsonPath> variables = new HashMap<>();
                IntStream.range(0, names.size()).forEach(i -> variables.put(names.get(i), paths.get(i)));
                add(view.name(), new Relation.Link(entry.key(), target, lookup, Map.copyOf(variables)));
            }
        }
    }
}
