package dev.inlay.spi;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Access;
import dev.inlay.model.Resource;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/**
 * Finds, builds and derives the JSON Schemas of the gateway's OpenAPI document. No method changes the schema that it is
 * given. Paths cross arrays and {@code $ref}s. The gateway implements this interface.
 */
public interface ApiSchemas {
    /**
     * One name that a caller may ask for, from the rows of some resource.
     *
     * @param target where it leads, and what may be asked for from there
     * @param inPlace whether it is a field that holds keys, and not the name of a relationship
     * @param many whether a relationship leads to a list of rows
     * @param split whether the field holds several keys in one string
     */
    record Embeddable(String name, Access target, boolean inPlace, boolean many, boolean split) {
        /** Whether it is a field that {@code hide} cuts from the embedded entities of the resource that has it. */
        public boolean isHiddenBy(Resource owner) {
            return inPlace && owner.hide().stream().anyMatch(path -> (name + ".").startsWith(path + "."));
        }
    }

    /** A resource's entity as it is embedded, without what {@code hide} cuts. It is open if no document describes it. */
    Json entity(Resource resource);

    /** The JSON body of a POST to this path of a resource's service. It is open if no document describes it. */
    Json postBody(Resource resource, String path);

    /** What {@link Plan#ofFields} could follow in one step from this place. */
    List<Embeddable> embeddable(Access from, Plan.Naming naming);

    /** How many levels of embedding the document describes on this route. */
    int depth();

    /** The schema of a parameter that takes the dotted names of {@link Plan#ofFields}, on this route. */
    Json fieldNames(Plan.Naming naming);

    /** Makes a schema one of the document's named components, and returns a reference to it. */
    Json named(String name, Json schema);

    /** The schema of the values at a path. It is open if there is none. */
    Json at(Json schema, JsonPath path);

    /** The schema with a further optional member. If it has that member already, either form is valid. */
    Json withMember(Json schema, JsonPath path, Json member);

    /** The schema in which each key at a path, alone or in an array, may also be a value of another schema. */
    Json withKeysOr(Json schema, JsonPath path, Json alternative);

    /** The schema in which the member at a path is not required. For the root path, no member is required. */
    Json withOptional(Json schema, JsonPath path);

    /** A value of one JSON type, such as {@code string} or {@code null}. */
    static Json type(String name) {
        return Json.of(out -> out.beginObject().name("type").value(name).endObject());
    }

    /** One of these strings. */
    static Json oneOfStrings(Collection<String> values) {
        return Json.of(out -> {
            out.beginObject().name("type").value("string").name("enum").beginArray();
            values.forEach(out::value);
            out.endArray().endObject();
        });
    }

    /** An array of such items. */
    static Json array(Json items) {
        return Json.of(out -> out.beginObject()
                .name("type")
                .value("array")
                .name("items")
                .value(items)
                .endObject());
    }

    /** An object whose members have any names, and all this schema. */
    static Json map(Json values) {
        return Json.of(out -> out.beginObject()
                .name("type")
                .value("object")
                .name("additionalProperties")
                .value(values)
                .endObject());
    }

    /** An object with these members, written in the order of their names, of which the named ones are required. */
    static Json object(Map<String, Json> members, String... required) {
        return Json.of(out -> {
            out.beginObject().name("type").value("object").name("properties").beginObject();
            members.keySet().stream().sorted().forEach(name -> out.name(name).value(members.get(name)));
            out.endObject();
            if (required.length > 0) {
                out.name("required").beginArray();
                List.of(required).forEach(out::value);
                out.endArray();
            }
            out.endObject();
        });
    }

    /** A value of any of these schemas. With none, it is open. */
    static Json anyOf(Collection<Json> schemas) {
        List<Json> distinct = schemas.stream().distinct().toList();
        if (distinct.size() < 2) {
            return distinct.isEmpty() ? Json.parse("{}") : distinct.get(0);
        }
        return Json.of(out -> {
            out.beginObject().name("anyOf").beginArray();
            distinct.forEach(out::value);
            out.endArray().endObject();
        });
    }
}
