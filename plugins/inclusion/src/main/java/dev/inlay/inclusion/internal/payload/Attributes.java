package dev.inlay.inclusion.internal.payload;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.json.Json;
import dev.inlay.json.JsonContent;
import dev.inlay.json.JsonName;
import dev.inlay.json.Splice;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads, compares and builds JSON objects, with each value kept byte for byte. */
public final class Attributes {
    public static final Json NONE = Json.parse("{}");

    private Attributes() {}

    /** An object's members by name; of a repeated name, the last. */
    public static Map<String, Json> of(@Nullable Json object) {
        Map<String, Json> members = new LinkedHashMap<>();
        if (object != null && object.isObject()) {
            object.children().forEach(member -> members.put(member.name(), member));
        }
        return members;
    }

    /** Returns the text of an object's member, or an empty string if there is no such member. */
    public static String text(Json object, String name) {
        Json value = object.get(name);
        return value == null ? "" : value.text();
    }

    public static Json object(Map<String, ? extends JsonContent> members) {
        return Json.of(out -> {
            out.beginObject();
            members.forEach((name, value) -> out.name(name).value(value));
            out.endObject();
        });
    }

    /** A value inside objects of these names, the outermost first. */
    public static Json nest(List<String> path, Json value) {
        return path.isEmpty() ? value : object(Map.of(path.get(0), nest(path.subList(1, path.size()), value)));
    }

    /** An object with a value set at a path, and the objects on the way made where they are missing. */
    public static Json with(@Nullable Json object, List<String> path, Json value) {
        if (path.isEmpty() || object == null || !object.isObject()) {
            return nest(path, value);
        }
        Json inner = with(object.get(path.get(0)), path.subList(1, path.size()), value);
        return Json.of(new Splice(object).put(object, JsonName.of(path.get(0)), inner));
    }

    /** The members of an object that have the names of another's; null for those that it lacks. */
    public static Json pick(Json from, Json names) {
        Map<String, Json> all = of(from);
        Map<String, Json> picked = of(names);
        picked.replaceAll((name, value) -> all.getOrDefault(name, Json.NULL));
        return object(picked);
    }

    /** Whether two values mean the same, however a service spells them. Null is the same as absent. */
    public static boolean same(@Nullable Json one, @Nullable Json other) {
        return holds(one, other) && holds(other, one);
    }

    /** Whether a value is another, but for members that a service has added to its objects. */
    public static boolean holds(@Nullable Json whole, @Nullable Json part) {
        Json has = requireNonNullElse(whole, Json.NULL);
        Json wanted = requireNonNullElse(part, Json.NULL);
        if (has.isObject() && wanted.isObject()) {
            Map<String, Json> members = of(has);
            return of(wanted).entrySet().stream().allMatch(each -> holds(members.get(each.getKey()), each.getValue()));
        }
        if (has.isArray() && wanted.isArray()) {
            List<Json> these = has.children();
            List<Json> those = wanted.children();
            return these.size() == those.size()
                    && IntStream.range(0, these.size()).allMatch(i -> holds(these.get(i), those.get(i)));
        }
        if (has.isString() && wanted.isString()) {
            return has.text().equals(wanted.text());
        }
        // A service may hold 7 as "7", or a price of 1.5 as "1.50".
        return has.equals(wanted) || sameNumber(has.text(), wanted.text());
    }

    private static boolean sameNumber(String one, String other) {
        try {
            // Reading a number takes time in the square of its length.
            return one.length() + other.length() < 1000 && new BigDecimal(one).compareTo(new BigDecimal(other)) == 0;
        } catch (NumberFormatException notNumbers) {
            return false;
        }
    }
}
