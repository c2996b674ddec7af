package dev.inlay.json;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A dotted path, such as {@code attributes.owner.id}; {@code .} is the root. A literal key ({@code @odata.nextLink})
 * wins over splitting. The part {@code *} stands for every member of an object, unless one has that very name.
 */
public final class JsonPath {
    /** The path of a value itself. */
    public static final JsonPath ROOT = new JsonPath(".", List.of());

    private final String text;
    private final List<String> parts;
    private final boolean hasWildcard;
    /** {@code names[i][j]} is parts {@code i} to {@code i + j}, joined. */
    private final JsonName[][] names;

    private JsonPath(String text, List<String> parts) {
        this.text = text;
        this.parts = parts;
        this.hasWildcard = parts.contains("*");
        this.names = new JsonName[parts.size()][];
        for (int i = 0; i < names.length; i++) {
            names[i] = new JsonName[names.length - i];
            for (int j = 0; j < names[i].length; j++) {
                names[i][j] = JsonName.of(String.join(".", parts.subList(i, i + j + 1)));
            }
        }
    }

    /** The path with this text. */
    public static JsonPath of(String text) {
        return text.equals(".") ? ROOT : new JsonPath(text, List.of(text.split("\\.", -1)));
    }

    /** The text between the dots; none for the root. */
    public List<String> parts() {
        return parts;
    }

    /** The one value at this path, through objects only. Null if there is none, or if a {@code *} finds several. */
    public @Nullable Json get(Json root) {
        return get(root, 0);
    }

    private @Nullable Json get(Json value, int part) {
        if (part == names.length) {
            return value;
        }
        for (int more = names[part].length - 1; more >= 0; more--) {
            Json member = value.get(names[part][more]);
            Json found = member == null ? null : get(member, part + more + 1);
            if (found != null) {
                return found;
            }
        }
        return isWildcard(part, value) ? onlyOne(value.children(), part + 1) : null;
    }

    private @Nullable Json onlyOne(List<Json> members, int part) {
        List<Json> found = members.stream()
                .map(member -> get(member, part))
                .filter(Objects::nonNull)
                .toList();
        return found.size() == 1 ? found.get(0) : null;
    }

    private boolean isWildcard(int part, Json value) {
        return hasWildcard && parts.get(part).equals("*") && value.isObject() && value.get(names[part][0]) == null;
    }

    /** Whether this path meets an array on its way or at its end, even an empty one. */
    public boolean meetsArray(Json root) {
        return meetsArray(root, 0);
    }

    private boolean meetsArray(Json value, int part) {
        if (value.isArray() || part == names.length) {
            return value.isArray();
        }
        Stream<Json> members =
                isWildcard(part, value) ? value.children().stream() : Stream.ofNullable(value.get(names[part][0]));
        return members.anyMatch(member -> meetsArray(member, part + 1));
    }

    /** All values at this path, crossing the arrays on the way and at its end. */
    public List<Json> all(Json root) {
        List<Json> found = new ArrayList<>(1);
        collect(root, 0, found);
        return found;
    }

    private void collect(Json value, int part, List<Json> found) {
        if (value.isArray()) {
            value.children().forEach(element -> collect(element, part, found));
        } else if (part == names.length) {
            found.add(value);
        } else if (isWildcard(part, value)) {
            value.children().forEach(member -> collect(member, part + 1, found));
        } else {
            int before = found.size();
            for (int more = names[part].length - 1; more >= 0 && found.size() == before; more--) {
                Json member = value.get(names[part][more]);
                if (member != null) {
                    collect(member, part + more + 1, found);
                }
            }
        }
    }

    /** The value without all that lies at this path, however it is spelt and however often its names repeat. */
    public Json cutFrom(Json root) {
        Splice splice = new Splice(root);
        cut(root, 0, splice);
        return splice.isEmpty() ? root : Json.of(splice);
    }

    private void cut(Json value, int part, Splice splice) {
        if (value.isArray()) {
            value.children().forEach(element -> cut(element, part, splice));
        } else if (value.isObject() && part < names.length && parts.get(part).equals("*")) {
            // A member that is named * must not keep the others from being cut.
            if (part + 1 == names.length) {
                splice.remove(value, member -> true);
            } else {
                value.children().forEach(member -> cut(member, part + 1, splice));
            }
        } else if (value.isObject() && part < names.length) {
            JsonName[] spellings = names[part];
            splice.remove(value, member -> member.hasName(spellings[spellings.length - 1]));
            for (int more = 0; more < spellings.length - 1; more++) {
                for (Json member : value.children()) {
                    if (member.hasName(spellings[more])) {
                        cut(member, part + more + 1, splice);
                    }
                }
            }
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof JsonPath path && text.equals(path.text);
    }

    @Override
    public int hashCode() {
        return text.hashCode();
    }

    @Override
    public String toString() {
        return text;
    }
}
