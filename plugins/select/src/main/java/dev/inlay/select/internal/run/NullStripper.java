package dev.inlay.select.internal.run;

import dev.inlay.json.Json;
import dev.inlay.json.JsonWriter;

/** Writes a value without the null members of its objects, at any depth. Nulls in arrays keep their places. */
final class NullStripper {
    private NullStripper() {}

    static void write(Json value, JsonWriter out) {
        if (value.isObject()) {
            out.beginObject();
            value.children().forEach(member -> writeMember(member, out));
            out.endObject();
        } else if (value.isArray()) {
            out.beginArray();
            value.children().forEach(element -> write(element, out));
            out.endArray();
        } else {
            out.value(value);
        }
    }

    /** Writes a member of some object, unless it is null. */
    static void writeMember(Json member, JsonWriter out) {
        if (member.isObject() || member.isArray()) {
            write(member, out.name(member.name()));
        } else if (!member.isNull()) {
            out.member(member);
        }
    }
}
