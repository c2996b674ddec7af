package dev.inlay.gateway.internal.doctor;

import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.internal.config.KeyLines;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Catalog;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import java.util.List;
import java.util.regex.Pattern;

/** Checks a resource's {@code id} and {@code id-pattern} against real rows. */
record IdCheck(Catalog catalog, KeyLines file, Report report) {
    boolean id(Resource resource, List<Json> rows) {
        List<JsonPath> id = resource.id();
        KeyLines at = file.at("resources", resource.name(), "id");
        // A keyed response and a get identify their rows without an id field. The field is therefore required only
        // if the file states it or a join uses it.
        boolean needed = at.exists()
                || resource.finds().stream().anyMatch(find -> find.isOn(id) && !find.keyed())
                || catalog.relationsOf(resource).stream().anyMatch(relation -> relation instanceof Relation.Backward);
        if (rows.stream().anyMatch(row -> Key.of(row, id) != null)) {
            return true;
        }
        String text = "none of " + Report.counted(rows.size(), "row") + " of '" + resource + "' has an id at " + id;
        String fix = ResponseHints.id(rows)
                .filter(path -> id.size() == 1)
                .map(path -> "set 'id: " + path + "'")
                .orElse("set 'id' to the fields that identify a row, or to []");
        if (at.exists()) {
            id.stream()
                    .filter(field -> rows.stream().noneMatch(row -> ResponseHints.has(row, List.of(field))))
                    .forEach(field -> report.remedies().misspelt(at, resource, field, rows));
        }
        if (needed) {
            report.fault(at, text, fix);
        } else {
            report.warning(at, text, fix);
        }
        return false;
    }

    boolean pattern(Resource resource, List<Json> rows) {
        Pattern own = resource.idPattern();
        List<Key> ids = resource.id().size() == 1 ? ResponseHints.keys(rows, resource.id()) : List.of();
        // Where references are URLs, a row's id may be the bare key, which is not meant to match.
        boolean bare = own != null
                && own.pattern().contains("(?<key>")
                && ids.stream().noneMatch(id -> id.text().contains("/"));
        List<Key> missed = own == null || bare
                ? List.of()
                : ids.stream().filter(id -> !matches(own, id)).toList();
        if (!missed.isEmpty()) {
            Key example = missed.get(0);
            report.fault(
                    file.at("resources", resource.name(), "id-pattern"),
                    missed.size() + " of " + Report.counted(ids.size(), "real ID") + " of '" + resource
                            + "' would not be known as references, such as "
                            + example.values().get(0),
                    example.values().get(0).isString()
                            ? "widen 'id-pattern', which must match an ID whole"
                            : "remove 'id-pattern' and declare 'references': a pattern matches only strings");
        }
        for (Resource other : catalog.resources().values()) {
            if (other == resource && own != null) {
                break;
            }
            Pattern pattern = other.idPattern();
            boolean related = other.viewOf().contains(resource.name())
                    || resource.viewOf().contains(other.name());
            ids.stream()
                    .filter(id -> pattern != null && !related && matches(pattern, id))
                    .findFirst()
                    .ifPresent(id -> {
                        KeyLines at = file.at("resources", other.name(), "id-pattern");
                        String text = id.values().get(0) + " is an ID of '" + resource
                                + "', and would be taken for a reference to '" + other + "'";
                        if (own == null) {
                            report.warning(at, text, "narrow 'id-pattern', unless the two share their IDs");
                        } else {
                            report.fault(at, text, "narrow 'id-pattern', or put '" + resource + "' first");
                        }
                    });
        }
        if (own != null && (bare || ids.isEmpty())) {
            report.unchecked(
                    file.at("resources", resource.name(), "id-pattern"),
                    "'id-pattern' of '" + resource + "': "
                            + (ids.isEmpty() ? "no real ID is known" : "it matches URLs, and the IDs are bare keys"),
                    "");
        }
        return own != null && !bare && !ids.isEmpty();
    }

    private static boolean matches(Pattern pattern, Key id) {
        return id.values().get(0).isString() && pattern.matcher(id.text()).matches();
    }
}
