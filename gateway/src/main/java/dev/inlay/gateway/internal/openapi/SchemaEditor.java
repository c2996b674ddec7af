package dev.inlay.gateway.internal.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Derives schemas from others, member by member. It looks through references, combinations and arrays. What an edit
 * changes is copied, and the rest stays a reference, so a service's own schema is never altered.
 */
final class SchemaEditor {
    private static final List<String> COMBINATIONS = List.of("allOf", "anyOf", "oneOf");

    /** Changes one member of one object schema. */
    @FunctionalInterface
    private interface MemberEdit {
        void apply(ObjectNode object, String name);
    }

    private final Components components;

    SchemaEditor(Components components) {
        this.components = components;
    }

    /** The schemas that are declared for the values at a path, with arrays left as they are at its end. */
    List<JsonNode> declared(JsonNode schema, List<String> path) {
        if (path.isEmpty()) {
            return List.of(schema);
        }
        List<JsonNode> found = new ArrayList<>();
        for (JsonNode form : forms(schema, true)) {
            // A name may hold dots, as @odata.id does.
            for (int end = 1; end <= path.size(); end++) {
                JsonNode member = form.path("properties").get(String.join(".", path.subList(0, end)));
                if (member != null) {
                    found.addAll(declared(member, path.subList(end, path.size())));
                }
            }
        }
        return found;
    }

    /** The schemas of the values at a path, where an array stands for its items. */
    List<JsonNode> elements(JsonNode schema, List<String> path) {
        return declared(schema, path).stream()
                .flatMap(value -> isArray(value)
                        ? forms(value, false).stream()
                                .filter(form -> form.has("items"))
                                .map(form -> form.get("items"))
                        : Stream.of(value))
                .toList();
    }

    boolean isArray(JsonNode schema) {
        return forms(schema, false).stream().anyMatch(form -> Nodes.hasType(form, "array") || form.has("items"));
    }

    /** A schema with all that it refers to or combines, and optionally the items of those that are arrays. */
    List<JsonNode> forms(JsonNode schema, boolean withItems) {
        List<JsonNode> forms = new ArrayList<>(List.of(schema));
        Set<String> followed = new HashSet<>();
        for (int i = 0; i < forms.size(); i++) {
            JsonNode form = forms.get(i);
            if (form.has("$ref") && followed.add(form.get("$ref").asText())) {
                forms.add(components.resolve(form.get("$ref").asText()));
            }
            COMBINATIONS.forEach(keyword -> form.path(keyword).forEach(forms::add));
            if (withItems && form.has("items")) {
                forms.add(form.get("items"));
            }
        }
        return forms;
    }

    JsonNode without(JsonNode schema, List<String> path) {
        return editMembers(schema, path, false, (object, name) -> {
            if (object.get("properties") instanceof ObjectNode properties) {
                properties.remove(name);
            }
            makeOptional(object, name);
        });
    }

    JsonNode withOptional(JsonNode schema, List<String> path) {
        return path.isEmpty()
                ? editObjects(schema, object -> object.remove("required"))
                : editMembers(schema, path, false, SchemaEditor::makeOptional);
    }

    JsonNode withMember(JsonNode schema, List<String> path, JsonNode member) {
        return replace(schema, path, old -> Nodes.anyOf(List.of(old, member)), member);
    }

    JsonNode withKeysOr(JsonNode schema, List<String> path, JsonNode alternative) {
        JsonNode one =
                Nodes.anyOf(List.of(Nodes.type("string"), Nodes.type("number"), Nodes.type("null"), alternative));
        return replace(schema, path, old -> keysOr(old, alternative), Nodes.anyOf(List.of(one, Nodes.array(one))));
    }

    /** Edits the values at a path. An array there stands for its items. */
    JsonNode editElements(JsonNode schema, List<String> path, UnaryOperator<JsonNode> edit) {
        if (!path.isEmpty()) {
            return editMembers(schema, path, false, (object, name) -> {
                if (object.get("properties") instanceof ObjectNode properties && properties.has(name)) {
                    properties.set(name, editElements(properties.get(name), List.of(), edit));
                }
            });
        }
        return isArray(schema)
                ? editForms(
                        schema,
                        new HashSet<>(),
                        form -> {
                            if (Nodes.hasType(form, "array") || form.has("items")) {
                                form.set("items", edit.apply(form.has("items") ? form.get("items") : Nodes.object()));
                            }
                        },
                        false)
                : edit.apply(schema);
    }

    private JsonNode keysOr(JsonNode keys, JsonNode alternative) {
        return editElements(keys, List.of(), key -> Nodes.anyOf(List.of(key, alternative)));
    }

    /** Changes a member where it is declared, or adds it to every object if it is declared nowhere. */
    private JsonNode replace(JsonNode schema, List<String> path, UnaryOperator<JsonNode> change, JsonNode ifNew) {
        boolean isNew = declared(schema, path).isEmpty();
        return editMembers(schema, path, isNew, (object, name) -> {
            JsonNode old = object.path("properties").get(name);
            if (old != null) {
                object.withObjectProperty("properties").set(name, change.apply(old));
            } else if (isNew && !name.contains(".")) {
                if (object.isEmpty() || (object.size() == 1 && object.has("type"))) {
                    // Generators take an object with properties to have no others, unless it says so.
                    object.put("additionalProperties", true);
                }
                object.withObjectProperty("properties").set(name, ifNew);
            }
        });
    }

    /** With {@code create}, the objects on the way to the member are declared where they are missing. */
    private JsonNode editMembers(JsonNode schema, List<String> path, boolean create, MemberEdit edit) {
        return editObjects(schema, object -> {
            edit.apply(object, String.join(".", path));
            for (int end = 1; end < path.size(); end++) {
                String name = String.join(".", path.subList(0, end));
                JsonNode inner = object.path("properties").get(name);
                if (inner != null || (create && end == 1)) {
                    object.withObjectProperty("properties")
                            .set(
                                    name,
                                    editMembers(
                                            inner == null ? Nodes.object() : inner,
                                            path.subList(end, path.size()),
                                            create,
                                            edit));
                }
            }
        });
    }

    private JsonNode editObjects(JsonNode schema, Consumer<ObjectNode> edit) {
        return editForms(
                schema,
                new HashSet<>(),
                form -> {
                    boolean combines = form.has("$ref") || COMBINATIONS.stream().anyMatch(form::has);
                    boolean mayBeObject =
                            form.has("type") ? Nodes.hasType(form, "object") : !combines && !form.has("items");
                    if (mayBeObject || form.has("properties") || form.has("required")) {
                        edit.accept(form);
                    }
                },
                true);
    }

    /** Applies an edit to a copy of each form of a schema. It returns the schema itself if nothing changed. */
    private JsonNode editForms(JsonNode schema, Set<String> enclosing, Consumer<ObjectNode> edit, boolean withItems) {
        if (!(schema instanceof ObjectNode original)) {
            return schema;
        }
        ObjectNode copy = original.deepCopy();
        for (String keyword : COMBINATIONS) {
            if (copy.get(keyword) instanceof ArrayNode parts) {
                for (int i = 0; i < parts.size(); i++) {
                    parts.set(i, editForms(parts.get(i), enclosing, edit, withItems));
                }
            }
        }
        if (withItems && copy.has("items")) {
            copy.set("items", editForms(copy.get("items"), enclosing, edit, true));
        }
        edit.accept(copy);
        String reference = copy.path("$ref").asText();
        if (!reference.isEmpty() && enclosing.add(reference)) {
            JsonNode target = components.resolve(reference);
            JsonNode edited = editForms(target, enclosing, edit, withItems);
            enclosing.remove(reference);
            if (edited != target) {
                copy.remove("$ref");
                if (copy.isEmpty()) {
                    return edited;
                }
                copy.withArrayProperty("allOf").add(edited);
            }
        }
        if (copy.equals(original)) {
            return schema;
        }
        // An example may show what was cut, and alternatives that differed only in that are no longer exclusive.
        copy.remove(List.of("examples", "default", "minProperties", "maxProperties"));
        if (copy.has("oneOf") && !copy.has("anyOf")) {
            copy.set("anyOf", copy.remove("oneOf"));
        }
        return copy;
    }

    private static void makeOptional(ObjectNode object, String name) {
        if (object.get("required") instanceof ArrayNode required
                && required.removeIf(each -> each.asText().equals(name)).isEmpty()) {
            object.remove("required");
        }
    }
}
