package dev.inlay.internal.config;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import java.util.ArrayList;
import java.util.List;

/**
 * A dotted path in which the part {@code *} stands for any member of an object, or any element of an array.
 *
 * @param runs the plain paths before, between and after the stars
 */
public record WildcardPath(List<JsonPath> runs) {
    static WildcardPath of(JsonPath path) {
        List<JsonPath> runs = new ArrayList<>();
        List<String> parts = path.parts();
        int from = 0;
        for (int i = 0; i <= parts.size(); i++) {
            if (i == parts.size() || parts.get(i).equals("*")) {
                runs.add(i == from ? JsonPath.ROOT : JsonPath.of(String.join(".", parts.subList(from, i))));
                from = i + 1;
            }
        }
        return new WildcardPath(List.copyOf(runs));
    }

    /** All values at this path. As any path does, it crosses arrays by itself. */
    public List<Json> all(Json root) {
        List<Json> found = new ArrayList<>();
        collect(root, 0, found);
        return found;
    }

    private void collect(Json value, int at, List<Json> found) {
        JsonPath run = runs.get(at);
        if (at == runs.size() - 1) {
            found.addAll(run.all(value));
            return;
        }
        Json array = run.get(value);
        if (array != null && array.isArray()) {
            collect(array, at + 1, found);
        }
        for (Json holder : run.all(value)) {
            holder.children().forEach(member -> collect(member, at + 1, found));
        }
    }
}
