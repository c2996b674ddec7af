package dev.inlay.inclusion.internal.payload;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.json.Json;
import dev.inlay.json.JsonContent;
import dev.inlay.json.JsonName;
import dev.inlay.json.Splice;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads, compares and builds JSON objects, with each value kept byte for byte. */
public final class JsonObjects {
    public static final Json NONE = Json.parse("{}");

    private JsonObjects() {}

    /** Returns an object's members by name. If a name is repeated, the last member wins. */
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

    static Json array(List<Json> values) {
        return Json.of(out -> {
            out.beginArray();
            values.forEach(out::value);
            out.endArray();
        });
    }

    /**
     * Returns every value that some service would read at a dotted path. That includes repeated names, names in
     * another case, and names that hold the dots themselves.
     */
    static List<Json> everySpelling(Json object, String path) {
        List<Json> found = new ArrayList<>();
        for (Json member : object.isObject() ? object.children() : List.<Json>of()) {
            String name = member.name();
            if (name.equalsIgnoreCase(path)) {
                found.add(member);
            } else if (path.regionMatches(true, 0, name + ".", 0, name.length() + 1)) {
                found.addAll(everySpelling(member, path.substring(name.length() + 1)));
            }
        }
        return found;
    }

    /** Wraps a value in nested objects with these names, outermost first. */
    public static Json nest(List<String> path, Json value) {
        return path.isEmpty() ? value : object(Map.of(path.get(0), nest(path.subList(1, path.size()), value)));
    }

    /** Returns the object with a value set at a path, creating any missing objects on the way. */
    public static Json with(@Nullable Json object, List<String> path, Json value) {
        if (path.isEmpty() || object == null || !object.isObject()) {
            return nest(path, value);
        }
        Json inner = with(object.get(path.get(0)), path.subList(1, path.size()), value);
        return Json.of(new Splice(object).put(object, JsonName.of(path.get(0)), inner));
    }

    /** Returns the members of {@code from} that {@code names} also has, with JSON null for each that is missing. */
    public static Json pick(Json from, Json names) {
        Map<String, Json> all = of(from);
        Map<String, Json> picked = of(names);
        picked.replaceAll((name, value) -> all.getOrDefault(name, Json.NULL));
        return object(picked);
    }

    /** Returns whether two values are equal, however a service formats them. Null equals absent. */
    public static boolean same(@Nullable Json one, @Nullable Json other) {
        return holds(one, other) && holds(other, one);
    }

    /** Returns whether {@code whole} equals {@code part}, ignoring members that a service has added to its objects. */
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
            // Parsing a number takes quadratic time, so long ones are not compared.
            return one.length() + other.length() < 1000 && new BigDecimal(one).compareTo(new BigDecimal(other)) == 0;
        } catch (NumberFormatException notNumbers) {
            return false;
        }
    }
}
