package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.payload.JsonObjects;
import dev.inlay.inclusion.internal.payload.WriteFormat;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Records what a patch changed, so that it can be undone. Each object has only the attributes that were sent.
 *
 * @param before the old values, with JSON null for those that were absent
 * @param stored the values in the service's response, which may be trimmed, rounded or completed; null without a
 *     response
 */
record PatchRecord(
        WriteFormat format,
        Json before,
        Json sent,
        @Nullable Json stored) {
    static PatchRecord of(WriteFormat format, Json entity, Json sent) {
        return new PatchRecord(format, JsonObjects.pick(format.attributes(entity), sent), sent.compact(), null);
    }

    static PatchRecord read(Json values) {
        return new PatchRecord(
                new WriteFormat(
                        JsonPath.of(JsonObjects.text(values, "write-at")),
                        JsonPath.of(JsonObjects.text(values, "item"))),
                requireNonNull(values.get("before")),
                requireNonNull(values.get("sent")),
                values.get("stored"));
    }

    Json toJson() {
        return Json.of(out -> {
            out.beginObject().name("write-at").value(format.writeAt().toString());
            out.name("item").value(format.item().toString());
            out.name("before").value(before).name("sent").value(sent);
            if (stored != null) {
                out.name("stored").value(stored);
            }
            out.endObject();
        });
    }

    /** Returns this record with the values that the service's response shows it stored. */
    PatchRecord withStoredValues(Json entity) {
        Map<String, Json> echoed = JsonObjects.of(format.attributes(entity));
        echoed.keySet().retainAll(JsonObjects.of(sent).keySet());
        return new PatchRecord(format, before, sent, JsonObjects.object(echoed));
    }

    /** Returns the names of the attributes whose values differ from the old ones. */
    Set<String> changedAttributes() {
        Map<String, Json> old = JsonObjects.of(before);
        Map<String, Json> changed = JsonObjects.of(sent);
        changed.entrySet().removeIf(each -> JsonObjects.same(each.getValue(), old.get(each.getKey())));
        return changed.keySet();
    }

    /** Returns whether an entity still has the values that this patch is meant to replace. */
    boolean stillApplies(Json entity) {
        return JsonObjects.same(JsonObjects.pick(format.attributes(entity), sent), before);
    }

    /** Returns the old values of those attributes that nobody has changed since this patch. */
    Map<String, Json> valuesToRestore(Json entity) {
        Map<String, Json> current = JsonObjects.of(format.attributes(entity));
        Map<String, Json> old = JsonObjects.of(before);
        Map<String, Json> echoed = JsonObjects.of(stored);
        Map<String, Json> valuesToRestore = new LinkedHashMap<>();
        JsonObjects.of(sent).forEach((name, ours) -> {
            Json now = current.get(name);
            Json was = old.getOrDefault(name, Json.NULL);
            boolean stillOurs = echoed.containsKey(name)
                    ? JsonObjects.same(now, echoed.get(name)) || JsonObjects.same(now, ours)
                    : JsonObjects.holds(now, ours);
            if (stillOurs && !JsonObjects.same(now, was)) {
                valuesToRestore.put(name, restoring(was, ours, now));
            }
        });
        return valuesToRestore;
    }

    /**
     * Returns the value that restores an attribute. A service that kept members which the patch left out merges
     * objects, so it must be sent null for each member that the patch added.
     */
    private static Json restoring(Json was, Json ours, @Nullable Json now) {
        Map<String, Json> old = JsonObjects.of(was);
        Map<String, Json> sent = JsonObjects.of(ours);
        Map<String, Json> current = JsonObjects.of(now);
        if (old.keySet().stream().noneMatch(name -> !sent.containsKey(name) && current.containsKey(name))) {
            return was;
        }
        sent.forEach((name, value) ->
                old.put(name, restoring(old.getOrDefault(name, Json.NULL), value, current.get(name))));
        return JsonObjects.object(old);
    }
}
