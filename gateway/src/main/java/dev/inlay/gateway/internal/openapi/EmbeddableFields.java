package dev.inlay.gateway.internal.openapi;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.internal.load.KeyField;
import dev.inlay.model.Access;
import dev.inlay.model.Catalog;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import dev.inlay.spi.ApiSchemas;
import dev.inlay.spi.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Lists what a dotted name can follow on one route, by the rules that the engine applies to real rows. A field that an
 * {@code id-pattern} makes a reference shows only in the data, so those are taken from {@code allow} and from the schema.
 */
final class EmbeddableFields {
    private static final int USUAL_DEPTH = 2;
    /** The number of names grows as a power of the depth. */
    private static final int MAX_DEPTH = 4;

    /** How many levels of an entity's own objects are searched for fields that may hold IDs. */
    private static final int OBJECT_DEPTH = 2;

    private final Catalog catalog;
    private final Route route;
    private final EntitySchemas entities;
    private final SchemaEditor editor;
    private final List<Resource> patterned;

    EmbeddableFields(Catalog catalog, Route route, EntitySchemas entities, SchemaEditor editor) {
        this.catalog = catalog;
        this.route = route;
        this.entities = entities;
        this.editor = editor;
        this.patterned = catalog.resources().values().stream()
                .filter(resource -> resource.idPattern() != null)
                .toList();
    }

    /** Two levels, or as many as a path in {@code allow} has. */
    int depth() {
        int deepest =
                allowed().mapToInt(path -> path.split("\\.", -1).length).max().orElse(0);
        return Math.min(catalog.limits().maxDepth(), Math.max(USUAL_DEPTH, Math.min(deepest, MAX_DEPTH)));
    }

    /** The declared references and relationships, and the fields that may hold IDs with a pattern. */
    List<ApiSchemas.Embeddable> from(Access access, Plan.Naming naming) {
        List<ApiSchemas.Embeddable> found = declared(access, naming);
        Set<String> known = catalog.relationsOf(access.resource()).stream()
                .flatMap(relation -> Stream.of(relation.name(), fieldOf(relation)))
                .collect(Collectors.toSet());
        for (Resource target : patterned) {
            for (String field : mayHoldIds(access, target)) {
                Access there = known.contains(field) ? null : access.through(field, target);
                if (there != null) {
                    found.add(new ApiSchemas.Embeddable(field, there, true, false, false));
                }
            }
        }
        return found;
    }

    /** The schema of one dotted name. Where patterns make references, any other string is valid too. */
    JsonNode nameSchema(Plan.Naming naming) {
        Set<String> names = new TreeSet<>();
        collect(Access.of(catalog, route), naming, "", depth(), names);
        boolean anyField = route.allow() == null || allowed().anyMatch(path -> path.endsWith("*"));
        if (!patterned.isEmpty()) {
            allowed()
                    .filter(path -> !path.endsWith("*") && !namesRelation(path))
                    .forEach(names::add);
        }
        if (names.isEmpty()) {
            return Nodes.type("string");
        }
        JsonNode listed = Nodes.of(ApiSchemas.oneOfStrings(names));
        return anyField && !patterned.isEmpty() ? Nodes.anyOf(List.of(listed, Nodes.type("string"))) : listed;
    }

    private boolean namesRelation(String path) {
        return catalog.relationsOf(route.returns()).stream()
                .anyMatch(relation -> (path + ".").startsWith(relation.name() + "."));
    }

    private void collect(Access access, Plan.Naming naming, String before, int levels, Set<String> names) {
        for (ApiSchemas.Embeddable each : declared(access, naming)) {
            String name = before + each.name();
            boolean hidden = !before.isEmpty() && each.isHiddenBy(requireNonNull(access.resource()));
            if (!hidden && name.split("\\.", -1).length <= catalog.limits().maxDepth()) {
                names.add(name);
                if (levels > 1) {
                    collect(each.target(), naming, name + ".", levels - 1, names);
                }
            }
        }
    }

    private List<ApiSchemas.Embeddable> declared(Access access, Plan.Naming naming) {
        List<ApiSchemas.Embeddable> found = new ArrayList<>();
        for (Relation relation : access.relations()) {
            if (!fieldOf(relation).isEmpty()) {
                found.add(new ApiSchemas.Embeddable(
                        fieldOf(relation),
                        requireNonNull(access.through(relation)),
                        true,
                        relation.many(),
                        isSplit(relation)));
            }
        }
        access.named().forEach((name, relation) -> {
            boolean composite = relation instanceof Relation.Forward forward
                    && forward.reference().from().size() > 1;
            boolean isField = catalog.relationsOf(access.resource()).stream()
                    .anyMatch(other -> fieldOf(other).equals(name));
            if (!isField && (composite || naming == Plan.Naming.RELATIONSHIPS)) {
                found.add(new ApiSchemas.Embeddable(
                        name, requireNonNull(access.through(relation)), false, relation.many(), false));
            }
        });
        return found;
    }

    private static boolean isSplit(Relation relation) {
        return relation instanceof Relation.Forward forward
                && KeyField.of(forward.reference().extensions()).split() != null;
    }

    /** The one field that a reference reads; empty for any other relationship, and for a wildcard, which is no name. */
    private static String fieldOf(Relation relation) {
        return relation instanceof Relation.Forward forward
                        && !forward.toView()
                        && forward.reference().from().size() == 1
                        && !forward.reference().from().get(0).parts().contains(SchemaEditor.WILDCARD)
                ? forward.reference().from().get(0).toString()
                : "";
    }

    /** The string fields whose name or examples suggest IDs of the target, or that {@code allow} names. */
    private Set<String> mayHoldIds(Access access, Resource target) {
        Resource resource = access.resource();
        Set<String> fields = new TreeSet<>();
        if (resource == null) {
            return fields;
        }
        JsonNode entity = entities.embedded(resource);
        collectIdFields(entity, List.of(), target, fields);
        if (editor.declared(entity, List.of(SchemaEditor.WILDCARD)).stream().allMatch(JsonNode::isEmpty)) {
            // No document describes the entity, so any name in 'allow' may be such a field.
            allowed().flatMap(path -> Stream.of(path.split("\\.", -1))).forEach(fields::add);
            fields.remove(SchemaEditor.WILDCARD);
        }
        resource.id().forEach(id -> fields.remove(id.toString()));
        return fields;
    }

    private void collectIdFields(JsonNode object, List<String> outer, Resource target, Set<String> fields) {
        String noun = target.name().toLowerCase(Locale.ROOT).replaceFirst("(ies|s)$", "");
        for (JsonNode form : editor.forms(object, true)) {
            form.path("properties").forEachEntry((name, schema) -> {
                List<String> path =
                        Stream.concat(outer.stream(), Stream.of(name)).toList();
                String field = String.join(".", path);
                List<JsonNode> values = editor.forms(schema, true);
                boolean suggested = name.toLowerCase(Locale.ROOT).contains(noun)
                        || name.matches("by|.+(_ids?|Ids?|_by|By)")
                        || allowed().anyMatch(each -> ("." + each + ".").contains("." + field + "."))
                        || values.stream()
                                .flatMap(value -> value.path("examples").valueStream())
                                .anyMatch(example -> requireNonNull(target.idPattern())
                                        .matcher(example.asText())
                                        .matches());
                if (suggested && values.stream().anyMatch(value -> Nodes.hasType(value, "string"))) {
                    fields.add(field);
                }
                if (path.size() < OBJECT_DEPTH) {
                    collectIdFields(schema, path, target, fields);
                }
            });
        }
    }

    private Stream<String> allowed() {
        return route.allow() == null ? Stream.of() : route.allow().stream();
    }
}
