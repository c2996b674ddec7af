package dev.inlay.gateway.internal.doctor;

import static java.util.Objects.requireNonNull;

import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Catalog;
import dev.inlay.model.Lookup;
import dev.inlay.model.Percent;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.model.Template;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Collects real rows of each resource for the doctor's probes, from routes, collection URLs and references. */
final class RowSampler {
    private static final int MAX_ROWS = 1000;
    private static final int KEYS_TRIED = 3;

    private final Catalog catalog;
    private final ProbeClient client;
    private final Doctor.Options options;
    private final Map<String, Set<Json>> rows = new HashMap<>();
    /** Every string that was seen, for the resources that an {@code id-pattern} points at. */
    private final Set<Key> strings = new LinkedHashSet<>();

    RowSampler(Catalog catalog, ProbeClient client, Doctor.Options options) {
        this.catalog = catalog;
        this.client = client;
        this.options = options;
    }

    List<Json> of(Resource resource) {
        return List.copyOf(rows.getOrDefault(resource.name(), Set.of()));
    }

    /** Returns keys that the user gave or that other rows refer to. They may or may not have rows. */
    List<Key> candidateKeys(Resource resource, List<JsonPath> fields) {
        Set<Key> keys = new LinkedHashSet<>();
        if (fields.equals(resource.id()) && fields.size() == 1) {
            options.keys()
                    .getOrDefault(resource.name(), List.of())
                    .forEach(key -> keys.add(
                            key.matches("0|[1-9]\\d*") ? requireNonNull(Key.of(Json.parse(key))) : Key.of(key)));
            Pattern pattern = resource.idPattern();
            strings.stream()
                    .filter(text ->
                            pattern != null && pattern.matcher(text.text()).matches())
                    .forEach(keys::add);
        }
        for (Resource holder : catalog.resources().values()) {
            for (Relation relation : catalog.relationsOf(holder)) {
                if (relation instanceof Relation.Forward forward
                        && forward.target() == resource
                        && forward.reference().key().equals(fields)) {
                    keys.addAll(ResponseHints.keys(
                            of(holder).stream()
                                    .filter(forward.reference()::appliesTo)
                                    .toList(),
                            forward.reference().from(),
                            forward.reference().extensions()));
                } else if (relation instanceof Relation.Backward backward
                        && backward.target() == resource
                        && backward.reference().from().equals(fields)) {
                    keys.addAll(ResponseHints.keys(
                            of(holder),
                            backward.reference().key(),
                            backward.reference().extensions()));
                }
            }
        }
        return List.copyOf(keys);
    }

    void add(@Nullable Resource resource, List<Json> found) {
        found.forEach(this::addStrings);
        if (resource != null) {
            Set<Json> own = rows.computeIfAbsent(resource.name(), first -> new LinkedHashSet<>());
            found.stream()
                    .filter(Json::isObject)
                    .limit(Math.max(0, MAX_ROWS - own.size()))
                    .forEach(own::add);
        }
    }

    private void addStrings(Json value) {
        if (value.isString() && strings.size() < 100 * MAX_ROWS) {
            strings.add(requireNonNull(Key.of(value)));
        }
        value.children().forEach(this::addStrings);
    }

    /** Samples the collection URL, which is a lookup's URL without its key: {@code /users} for {@code /users/{id}}. */
    void fromCollection(Resource resource) {
        for (Lookup lookup : lookups(resource)) {
            String text = lookup.url().toString();
            for (Map.Entry<String, String> variable : options.variables().entrySet()) {
                text = text.replace(
                        "{" + Template.ROUTE + variable.getKey() + "}", Percent.encode(variable.getValue()));
            }
            String target = text.replaceFirst("(?s)(\\?|\\{[?&]).*", "")
                    .replaceFirst("/\\{(id|keys?)}(/?)$|\\('?\\{(id|key)}'?\\)$", "$2");
            if (of(resource).isEmpty() && lookup.method().equals("GET") && target.matches("/[^{}]+")) {
                add(
                        resource,
                        client.asLookup(resource, Percent.encodeIllegal(target), lookup.envelope())
                                .rowsAnywhere(resource.id()));
            }
        }
    }

    /** Fetches rows of a resource that has none yet, by the keys that others hold, and says whether that gave any. */
    boolean fromKeys(Resource resource) {
        for (Lookup lookup : lookups(resource)) {
            List<Key> keys = candidateKeys(resource, lookup.fields()).stream()
                    .map(lookup::keyAsWritten)
                    .distinct()
                    .limit(KEYS_TRIED)
                    .toList();
            for (Key key : of(resource).isEmpty() ? keys : List.<Key>of()) {
                ProbeResult result = client.lookup(resource, lookup, List.of(key));
                add(
                        resource,
                        lookup.one()
                                ? ResponseHints.object(
                                                result.first,
                                                row -> ResponseHints.keys(List.of(row), lookup.fields()).stream()
                                                        .anyMatch(held ->
                                                                lookup.key(held).equals(lookup.fold(key))))
                                        .map(path -> JsonPath.of(path).all(result.first))
                                        .orElse(result.rows)
                                : result.rowsAnywhere(lookup.fields()));
            }
        }
        return !of(resource).isEmpty();
    }

    static List<Lookup> lookups(Resource resource) {
        return Stream.concat(resource.finds().stream(), Stream.ofNullable(resource.get()))
                .toList();
    }
}
