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

    /** In a path, this stands for every member of an object. */
    static final String WILDCARD = "*";

    /** The place of one member's schema in an object schema. */
    private record Slot(ObjectNode holder, String key) {
        JsonNode get() {
            return holder.get(key);
        }

        void edit(UnaryOperator<JsonNode> edit) {
            holder.set(key, edit.apply(get()));
        }
    }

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
                for (Slot member : slots(form, String.join(".", path.subList(0, end)))) {
                    found.addAll(declared(member.get(), path.subList(end, path.size())));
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
            slots(object, name).forEach(member -> member.holder.remove(member.key));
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
            return editMembers(
                    schema,
                    path,
                    false,
                    (object, name) -> slots(object, name)
                            .forEach(member -> member.edit(old -> editElements(old, List.of(), edit))));
        }
        return editItems(schema, new HashSet<>(), edit);
    }

    /** Edits a value or, if it is an array, its innermost items. */
    private JsonNode editItems(JsonNode schema, Set<String> enclosing, UnaryOperator<JsonNode> edit) {
        return isArray(schema)
                ? editForms(
                        schema,
                        enclosing,
                        form -> {
                            if (Nodes.hasType(form, "array") || form.has("items")) {
                                form.set(
                                        "items",
                                        editItems(
                                                form.has("items") ? form.get("items") : Nodes.object(),
                                                enclosing,
                                                edit));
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
            List<Slot> members = slots(object, name);
            if (!members.isEmpty()) {
                members.forEach(member -> member.edit(change));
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
                List<String> rest = path.subList(end, path.size());
                if (create
                        && end == 1
                        && !name.equals(WILDCARD)
                        && slots(object, name).isEmpty()) {
                    object.withObjectProperty("properties").putObject(name);
                }
                slots(object, name).forEach(inner -> inner.edit(old -> editMembers(old, rest, create, edit)));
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

    /** The members that an object schema declares under a name, or under any name for the wildcard. */
    private static List<Slot> slots(JsonNode form, String name) {
        List<Slot> slots = new ArrayList<>();
        if (!name.equals(WILDCARD)) {
            return form.get("properties") instanceof ObjectNode properties && properties.has(name)
                    ? List.of(new Slot(properties, name))
                    : slots;
        }
        for (String keyword : List.of("properties", "patternProperties")) {
            if (form.get(keyword) instanceof ObjectNode members) {
                members.fieldNames().forEachRemaining(key -> slots.add(new Slot(members, key)));
            }
        }
        if (form.path("additionalProperties").isObject()) {
            slots.add(new Slot((ObjectNode) form, "additionalProperties"));
        }
        return slots;
    }

    private static void makeOptional(ObjectNode object, String name) {
        if (object.get("required") instanceof ArrayNode required
                && required.removeIf(
                                each -> name.equals(WILDCARD) || each.asText().equals(name))
                        .isEmpty()) {
            object.remove("required");
        }
    }
}
