package dev.inlay.inclusion.internal.payload;

import static dev.inlay.inclusion.internal.payload.CompoundBody.refusal;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Splice;
import dev.inlay.model.Catalog;
import dev.inlay.model.Reference;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The root's attributes that name children by {@code refid}. An attribute may hold several, in arrays and objects; it
 * is left out until all its children exist.
 */
public final class RefidLinks {
    /**
     * How a declared reference reads an attribute.
     *
     * @param path where it reads, from the attributes
     * @param key the field of the target that it reads there
     */
    private record Reading(List<String> path, JsonPath key, Resource target, boolean many) {}

    /** A value that stands for a child. */
    private record Link(
            Json attribute,
            Json value,
            List<String> path,
            boolean inArray,
            Child child,
            @Nullable Reading reading) {}

    private final Json attributes;
    private final Map<String, Child> declared = new HashMap<>();
    private final List<Link> links;

    RefidLinks(Catalog catalog, Resource root, Json attributes, List<Child> children) {
        this.attributes = attributes;
        for (Child child : children) {
            if (child.refid() != null && declared.put(child.refid(), child) != null) {
                throw refusal("The refid '" + child.refid() + "' is declared twice");
            }
        }
        links = find(catalog, root, attributes);
        for (Child child : children) {
            if (!find(catalog, child.resource(), child.attributes()).isEmpty()) {
                throw refusal(child.label() + " uses a refid; only the root's attributes may");
            }
        }
    }

    private List<Link> find(Catalog catalog, Resource resource, Json own) {
        List<Reading> readings = declared.isEmpty() ? List.of() : readings(catalog, resource);
        List<Link> found = new ArrayList<>();
        for (Json attribute : own.children()) {
            search(attribute, attribute, new ArrayList<>(List.of(attribute.name())), false, readings, found);
        }
        return found;
    }

    private static List<Reading> readings(Catalog catalog, Resource resource) {
        List<String> lead = WriteFormat.at(resource).inEntity();
        List<Reading> readings = new ArrayList<>();
        for (Relation relation : catalog.relationsOf(resource)) {
            if (relation instanceof Relation.Forward forward) {
                Reference reference = forward.reference();
                for (int i = 0; i < reference.from().size(); i++) {
                    List<String> from = reference.from().get(i).parts();
                    if (from.size() > lead.size() && startsWith(from, lead)) {
                        readings.add(new Reading(
                                from.subList(lead.size(), from.size()),
                                reference.key().get(i),
                                forward.target(),
                                reference.many()));
                    }
                }
            }
        }
        return readings;
    }

    private void search(
            Json attribute, Json value, List<String> path, boolean inArray, List<Reading> readings, List<Link> found) {
        List<Json> inner = value.children();
        boolean explicit =
                value.isObject() && inner.size() == 1 && inner.get(0).name().equals("refid");
        if (explicit || (value.isString() && !readings.isEmpty())) {
            String refid = (explicit ? inner.get(0) : value).text();
            Child child = declared.get(refid);
            if (explicit && child == null) {
                throw refusal("The refid '" + refid + "' is used in '" + attribute.name()
                        + "', but no included resource declares it");
            }
            Reading reading = child == null ? null : reading(readings, path, child);
            if (child != null && (explicit || reading != null)) {
                found.add(new Link(attribute, value, List.copyOf(path), inArray, child, reading));
            }
            return;
        }
        for (Json each : inner) {
            if (value.isArray()) {
                search(attribute, each, path, true, readings, found);
            } else {
                path.add(each.name());
                search(attribute, each, path, inArray, readings, found);
                path.remove(path.size() - 1);
            }
        }
    }

    /** Of several references that read one place, the one that leads to the child. */
    private static @Nullable Reading reading(List<Reading> readings, List<String> path, Child child) {
        return readings.stream()
                .filter(reading -> startsWith(reading.path, path))
                .min(Comparator.comparing(reading -> reading.target != child.resource()))
                .orElse(null);
    }

    private static boolean startsWith(List<String> path, List<String> lead) {
        return path.size() >= lead.size() && path.subList(0, lead.size()).equals(lead);
    }

    /** The names of the attributes that wait for a child that does not exist yet. */
    public Set<String> open(Predicate<Child> exists) {
        Set<String> open = new LinkedHashSet<>();
        links.stream().filter(link -> !exists.test(link.child)).forEach(link -> open.add(link.attribute.name()));
        return open;
    }

    /**
     * The attributes whose names fit, with their links written.
     *
     * @param field gives a field of a child; its id for no path, and where it has no such field
     */
    public Json write(Predicate<String> wanted, BiFunction<Child, @Nullable JsonPath, Json> field) {
        Splice splice = new Splice(attributes).remove(attributes, member -> !wanted.test(member.name()));
        for (Link link : links) {
            if (wanted.test(link.attribute.name())) {
                Reading reading = link.reading;
                Json value = reading == null
                        ? Attributes.nest(List.of("id"), field.apply(link.child, null))
                        : Attributes.nest(
                                reading.path.subList(link.path.size(), reading.path.size()),
                                field.apply(link.child, reading.key));
                splice.replace(
                        link.value,
                        reading != null && reading.many && !link.inArray
                                ? out -> out.beginArray().value(value).endArray()
                                : value);
            }
        }
        return splice.isEmpty() ? attributes : Json.of(splice);
    }
}
