package dev.inlay.gateway.internal.learn;

import dev.inlay.json.Json;
import dev.inlay.model.Query;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds a filter that a recording shows a list to obey. */
final class RecordedFilters {
    private RecordedFilters() {}

    /** The filter on this field that was seen to take the most keys. {@code name} is what a parameter would call it. */
    static Optional<LearnedLookup> find(LearnedResource resource, KeyReader field, String name, Recording recording) {
        LearnedLookup best = null;
        int most = 0;
        for (Observation page : recording.at(resource.address)) {
            Map<String, List<String>> parameters = page.address().query().parameters().stream()
                    .filter(parameter -> FilterForms.isNamedAfter(parameter.name(), name))
                    .collect(Collectors.groupingBy(
                            Query.Parameter::name,
                            LinkedHashMap::new,
                            Collectors.mapping(Query.Parameter::value, Collectors.toList())));
            List<Json> rows = resource.rowsOf(page);
            for (Map.Entry<String, List<String>> parameter : parameters.entrySet()) {
                List<String> keys = parameter.getValue().stream()
                        .flatMap(value -> Stream.of(
                                value.replaceAll("^in\\.\\(|\\)$|^eq\\.", "").split("[,|]")))
                        .toList();
                int found = (int) field.in(rows).stream().filter(keys::contains).count();
                boolean obeyed = rows.stream().allMatch(row -> field.matches(row, keys))
                        && (found > 1 || resource.rows.stream().anyMatch(row -> !field.matches(row, keys)));
                if (obeyed && found > most) {
                    most = found;
                    best = lookup(resource.address.path(), parameter.getKey(), parameter.getValue(), found);
                }
            }
        }
        return Optional.ofNullable(best);
    }

    private static LearnedLookup lookup(String list, String name, List<String> values, int found) {
        String value = values.get(0);
        String written = value.startsWith("in.(") ? "in.({keys})" : value.startsWith("eq.") ? "eq.{keys}" : "{keys}";
        LearnedLookup lookup =
                new LearnedLookup(list + (values.size() > 1 ? "{?" + name + "*}" : "?" + name + "=" + written));
        if (found == 1) {
            return lookup.forOneKey().because("the recording has it with the rows of one key, and no others");
        }
        return (value.contains("|") ? lookup.with("join", "|") : lookup)
                .with("max-keys", String.valueOf(found))
                .because("the recording has it with the rows of " + found + " keys, and no others");
    }
}
