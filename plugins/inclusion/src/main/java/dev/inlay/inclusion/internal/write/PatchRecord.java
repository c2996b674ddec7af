package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.payload.Attributes;
import dev.inlay.inclusion.internal.payload.WriteFormat;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a patch changed. Each object has just the attributes that were sent.
 *
 * @param before null for those that were absent
 * @param stored as the service's answer has them, since it may trim, round or complete a value; null with no answer
 */
record PatchRecord(
        WriteFormat shape, Json before, Json sent, @Nullable Json stored) {
    static PatchRecord of(WriteFormat shape, Json entity, Json sent) {
        return new PatchRecord(shape, Attributes.pick(shape.attributes(entity), sent), sent.compact(), null);
    }

    static PatchRecord read(Json values) {
        return new PatchRecord(
                new WriteFormat(
                        JsonPath.of(Attributes.text(values, "write-at")), JsonPath.of(Attributes.text(values, "item"))),
                requireNonNull(values.get("before")),
                requireNonNull(values.get("sent")),
                values.get("stored"));
    }

    Json toJson() {
        return Json.of(out -> {
            out.beginObject().name("write-at").value(shape.writeAt().toString());
            out.name("item").value(shape.item().toString());
            out.name("before").value(before).name("sent").value(sent);
            if (stored != null) {
                out.name("stored").value(stored);
            }
            out.endObject();
        });
    }

    /** This patch, once the service has answered with the entity. */
    PatchRecord answered(Json entity) {
        Map<String, Json> echoed = Attributes.of(shape.attributes(entity));
        echoed.keySet().retainAll(Attributes.of(sent).keySet());
        return new PatchRecord(shape, before, sent, Attributes.object(echoed));
    }

    /** Whether an entity still has the values that this patch is to replace. */
    boolean isStillDue(Json entity) {
        return Attributes.same(Attributes.pick(shape.attributes(entity), sent), before);
    }

    /** The old values of the attributes that still hold ours. */
    Map<String, Json> back(Json entity) {
        Map<String, Json> current = Attributes.of(shape.attributes(entity));
        Map<String, Json> old = Attributes.of(before);
        Map<String, Json> echoed = Attributes.of(stored);
        Map<String, Json> back = new LinkedHashMap<>();
        Attributes.of(sent).forEach((name, ours) -> {
            Json now = current.get(name);
            Json was = old.getOrDefault(name, Json.NULL);
            boolean stillOurs = echoed.containsKey(name)
                    ? Attributes.same(now, echoed.get(name)) || Attributes.same(now, ours)
                    : Attributes.holds(now, ours);
            if (stillOurs && !Attributes.same(now, was)) {
                back.put(name, restoring(was, ours, now));
            }
        });
        return back;
    }

    /** A service that merged an object, as it shows by keeping what we left out, must be told to drop what we added. */
    private static Json restoring(Json was, Json ours, @Nullable Json now) {
        Map<String, Json> old = Attributes.of(was);
        Map<String, Json> sent = Attributes.of(ours);
        Map<String, Json> current = Attributes.of(now);
        if (old.keySet().stream().noneMatch(name -> !sent.containsKey(name) && current.containsKey(name))) {
            return was;
        }
        sent.forEach((name, value) ->
                old.put(name, restoring(old.getOrDefault(name, Json.NULL), value, current.get(name))));
        return Attributes.object(old);
    }
}
