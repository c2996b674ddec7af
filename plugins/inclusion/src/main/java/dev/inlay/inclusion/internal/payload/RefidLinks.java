package dev.inlay.inclusion.internal.payload;

import static dev.inlay.inclusion.internal.payload.CompoundBody.rejection;
import static java.util.Objects.requireNonNull;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Splice;
import dev.inlay.model.Catalog;
import dev.inlay.model.Reference;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Tracks the root's attributes that refer to included children by {@code refid}, and fills in the children's real
 * keys. An attribute may hold several refids, in arrays and objects. It is not sent until all its children exist.
 */
public final class RefidLinks {
    /**
     * An attribute that a declared reference uses as its foreign key.
     *
     * @param path the foreign key's path within the attributes
     * @param key the target's field that the foreign key holds
     */
    private record ForeignKey(
            List<String> path,
            JsonPath key,
            Resource target,
            boolean many,
            @Nullable String split) {}

    /** One use of a child's refid in the root's attributes. */
    private record Link(
            Json attribute,
            Json value,
            List<String> path,
            boolean inArray,
            IncludedResource child,
            @Nullable ForeignKey foreignKey) {}

    /** A foreign key with {@code split} whose value holds refids. Each part is a key, or a child that gives one. */
    private record Joined(Json attribute, Json value, JsonPath key, String split, List<Part> parts) {}

    private record Part(String text, @Nullable IncludedResource child) {}

    private final Json attributes;
    private final Map<String, IncludedResource> declared = new HashMap<>();
    private final List<Link> links;
    private final List<Joined> joined = new ArrayList<>();

    RefidLinks(Catalog catalog, Resource root, Json attributes, List<IncludedResource> children) {
        this.attributes = attributes;
        for (IncludedResource child : children) {
            if (child.refid() != null && declared.put(child.refid(), child) != null) {
                throw rejection("The refid '" + child.refid() + "' is declared twice");
            }
        }
        links = find(catalog, root, attributes);
        for (IncludedResource child : children) {
            if (!find(catalog, child.resource(), child.body().attributes()).isEmpty()) {
                throw rejection(child.label() + " uses a refid; only the root's attributes may");
            }
        }
    }

    private RefidLinks(Json attributes) {
        this.attributes = attributes;
        this.links = List.of();
    }

    /** Returns the links of a plain form, which has none. A member named {@code refid} is the caller's own data. */
    static RefidLinks none(Json attributes) {
        return new RefidLinks(attributes);
    }

    private List<Link> find(Catalog catalog, Resource resource, Json own) {
        List<ForeignKey> foreignKeys = declared.isEmpty() ? List.of() : foreignKeys(catalog, resource);
        List<Link> found = new ArrayList<>();
        for (Json attribute : own.children()) {
            search(attribute, attribute, new ArrayList<>(List.of(attribute.name())), false, foreignKeys, found);
        }
        return found;
    }

    private static List<ForeignKey> foreignKeys(Catalog catalog, Resource resource) {
        List<String> prefix = WriteFormat.at(resource).inEntity();
        List<ForeignKey> foreignKeys = new ArrayList<>();
        for (Relation relation : catalog.relationsOf(resource)) {
            if (relation instanceof Relation.Forward forward) {
                Reference reference = forward.reference();
                for (int i = 0; i < reference.from().size(); i++) {
                    List<String> from = reference.from().get(i).parts();
                    if (from.size() > prefix.size() && startsWith(from, prefix)) {
                        foreignKeys.add(new ForeignKey(
                                from.subList(prefix.size(), from.size()),
                                reference.key().get(i),
                                forward.target(),
                                reference.many(),
                                reference.split()));
                    }
                }
            }
        }
        return foreignKeys;
    }

    private void search(
            Json attribute,
            Json value,
            List<String> path,
            boolean inArray,
            List<ForeignKey> foreignKeys,
            List<Link> found) {
        int before = found.size();
        ForeignKey split = inArray
                ? null
                : foreignKeys.stream()
                        .filter(each -> each.split != null && each.path.equals(path))
                        .findFirst()
                        .orElse(null);
        List<Part> parts = split == null ? List.of() : parts(value, requireNonNull(split.split));
        for (Part part : parts) {
            if (part.child != null) {
                found.add(new Link(attribute, value, List.copyOf(path), false, part.child, split));
            }
        }
        if (found.size() > before) {
            joined.add(new Joined(attribute, value, requireNonNull(split).key, requireNonNull(split.split), parts));
            return;
        }
        List<Json> inner = value.children();
        boolean explicit =
                value.isObject() && inner.size() == 1 && inner.get(0).name().equals("refid");
        if (explicit || (value.isString() && !foreignKeys.isEmpty())) {
            String refid = (explicit ? inner.get(0) : value).text();
            IncludedResource child = declared.get(refid);
            if (explicit && child == null) {
                throw rejection("The refid '" + refid + "' is used in '" + attribute.name()
                        + "', but no included resource declares it");
            }
            ForeignKey foreignKey = child == null ? null : foreignKey(foreignKeys, path, child);
            if (child != null && (explicit || foreignKey != null)) {
                found.add(new Link(attribute, value, List.copyOf(path), inArray, child, foreignKey));
            }
            return;
        }
        for (Json each : inner) {
            if (value.isArray()) {
                search(attribute, each, path, true, foreignKeys, found);
            } else {
                path.add(each.name());
                search(attribute, each, path, inArray, foreignKeys, found);
                path.remove(path.size() - 1);
            }
        }
    }

    /** Returns the keys and refids in a string, an array or one refid; none if anything else is among them. */
    private List<Part> parts(Json value, String split) {
        List<Part> parts = new ArrayList<>();
        for (Json each : value.isArray() ? value.children() : List.of(value)) {
            Json refid = each.isObject() && each.children().size() == 1 ? each.get("refid") : null;
            if (refid != null && declared.containsKey(refid.text())) {
                parts.add(new Part(refid.text(), declared.get(refid.text())));
            } else if (each.isString() || each.isNumber()) {
                Arrays.stream(each.text().split(Pattern.quote(split), -1))
                        .map(String::strip)
                        .filter(text -> !text.isEmpty())
                        .forEach(text -> parts.add(new Part(text, each.isString() ? declared.get(text) : null)));
            } else {
                return List.of();
            }
        }
        return parts;
    }

    /**
     * Returns the foreign key at this path. If there are several, it prefers the one that leads to the child's
     * resource.
     */
    private static @Nullable ForeignKey foreignKey(
            List<ForeignKey> foreignKeys, List<String> path, IncludedResource child) {
        return foreignKeys.stream()
                .filter(foreignKey -> startsWith(foreignKey.path, path))
                .min(Comparator.comparing(foreignKey -> foreignKey.target != child.resource()))
                .orElse(null);
    }

    private static boolean startsWith(List<String> path, List<String> prefix) {
        return path.size() >= prefix.size() && path.subList(0, prefix.size()).equals(prefix);
    }

    /** Returns the names of the attributes that refer to a child that does not exist yet. */
    public Set<String> open(Predicate<IncludedResource> exists) {
        Set<String> open = new LinkedHashSet<>();
        links.stream().filter(link -> !exists.test(link.child)).forEach(link -> open.add(link.attribute.name()));
        return open;
    }

    /**
     * Returns the wanted attributes, with each refid replaced by the child's key.
     *
     * @param field returns a field of a child, or the child's id if the path is null or is a missing id field
     */
    public Json write(Predicate<String> wanted, BiFunction<IncludedResource, @Nullable JsonPath, Json> field) {
        Splice splice = new Splice(attributes).remove(attributes, member -> !wanted.test(member.name()));
        for (Joined keys : joined) {
            if (wanted.test(keys.attribute.name())) {
                splice.replace(
                        keys.value,
                        Json.string(keys.parts.stream()
                                .map(part -> part.child == null
                                        ? part.text
                                        : field.apply(part.child, keys.key).text())
                                .collect(Collectors.joining(keys.split))));
            }
        }
        for (Link link : links) {
            if (wanted.test(link.attribute.name()) && joined.stream().noneMatch(keys -> keys.value == link.value)) {
                ForeignKey foreignKey = link.foreignKey;
                Json value = foreignKey == null
                        ? JsonObjects.nest(List.of("id"), field.apply(link.child, null))
                        : JsonObjects.nest(
                                foreignKey.path.subList(link.path.size(), foreignKey.path.size()),
                                field.apply(link.child, foreignKey.key));
                splice.replace(
                        link.value,
                        foreignKey != null && foreignKey.many && !link.inArray
                                ? out -> out.beginArray().value(value).endArray()
                                : value);
            }
        }
        return splice.isEmpty() ? attributes : Json.of(splice);
    }
}
