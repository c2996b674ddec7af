package dev.inlay.inclusion.internal.payload;

import static dev.inlay.inclusion.internal.payload.CompoundBody.rejection;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.json.Splice;
import dev.inlay.model.Catalog;
import dev.inlay.model.Percent;
import dev.inlay.model.Resource;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Parses compound write bodies for one root resource, and rejects every mistake that can be found without an upstream
 * call. It reads the form with {@code included} itself, and leaves a plain form to {@link FormReader}.
 *
 * @param format that of the root's own call
 */
public record CompoundBodyReader(Catalog catalog, Resource root, WriteFormat format) {
    private static final Set<String> INSTRUCTIONS = Set.of("method", "uri", "refid");

    /**
     * Reads the body of a POST or PATCH, and returns null if it is no compound write.
     *
     * @throws Problem if anything in it is wrong
     */
    public @Nullable CompoundBody read(Json body, boolean patch) {
        Json included = body.get("included");
        FormSplit form = new FormSplit(root, body);
        if (form.members().isEmpty()) {
            return included == null ? null : readIncluded(body, included, patch);
        }
        if (included != null) {
            throw rejection("A request may have children at '"
                    + form.members().get(0).include().at() + "' or in 'included', not both");
        }
        return new FormReader(catalog, patch).read(form, format);
    }

    private CompoundBody readIncluded(Json body, Json included, boolean patch) {
        Json data = data(body.get("data"), patch);
        if (!included.isObject()) {
            throw rejection("'included' must be an object, with an array of resources for each type");
        }
        Set<String> sections = new LinkedHashSet<>();
        List<IncludedResource> children = new ArrayList<>();
        for (Json section : included.children()) {
            List<Resource.Include> offered = offered(section.name());
            if (!sections.add(section.name()) || !section.isArray()) {
                throw rejection("'included." + section.name() + "' must be one array of resources");
            }
            List<Json> given = section.children();
            checkCount(children.size() + given.size(), catalog);
            for (int i = 0; i < given.size(); i++) {
                children.add(child(children.size(), section.name() + "[" + i + "]", given.get(i), offered, patch));
            }
        }
        EntityBody own = format.body(data);
        return new CompoundBody(
                own,
                children,
                new RefidLinks(catalog, root, own.attributes(), children),
                new IncludedLayout(List.copyOf(sections), children));
    }

    static void checkCount(int children, Catalog catalog) {
        if (children > catalog.limits().maxIncluded()) {
            throw rejection("The request includes more resources than max-included, "
                    + catalog.limits().maxIncluded());
        }
    }

    /** Only a {@code set} attribute, or the service's own URL below the parent, shows whose child a row is. */
    static void checkPatchable(String label, Resource.Include include) {
        if (include.set() == null && (include.send() != null || !EntityUrls.namesParent(include.uri()))) {
            throw rejection(label + " cannot be patched here, since nothing shows which parent it belongs to");
        }
    }

    private static Json data(@Nullable Json data, boolean patch) {
        Json attributes = data == null ? null : data.get("attributes");
        if (data != null && attributes != null && attributes.isObject()) {
            return data;
        }
        // A patch may leave the root as it is. Any other member might be an attribute in the wrong place.
        if (patch
                && data != null
                && data.isObject()
                && Set.of("checksum").containsAll(JsonObjects.of(data).keySet())) {
            return JsonObjects.with(data, List.of("attributes"), JsonObjects.NONE);
        }
        throw rejection("A request with 'included' must have the root's attributes in an object at 'data.attributes'");
    }

    private List<Resource.Include> offered(String type) {
        List<Resource.Include> withUri = root.includes().stream()
                .filter(include -> !include.uri().isEmpty())
                .toList();
        List<Resource.Include> offered = withUri.stream()
                .filter(include -> catalog.resource(include.resource()).type().equals(type))
                .toList();
        if (offered.isEmpty()) {
            throw rejection("'" + type + "' cannot be included with " + root.type() + ". The valid options are "
                    + withUri.stream()
                            .map(include -> catalog.resource(include.resource()).type())
                            .distinct()
                            .sorted()
                            .toList());
        }
        return offered;
    }

    private IncludedResource child(
            int index, String label, Json given, List<Resource.Include> offered, boolean patchedRoot) {
        Json attributes = given.get("attributes");
        if (attributes == null || !attributes.isObject()) {
            throw rejection(label + " must be an object with 'attributes', 'method' and 'uri'");
        }
        String method = text(given, "method", label).toLowerCase(Locale.ROOT);
        boolean patch = method.equals("patch");
        if (!patch && !method.equals("post")) {
            throw rejection(label + " has the method '" + method + "'; it must be 'post' or 'patch'");
        }
        if (patch && !patchedRoot) {
            throw rejection(label + " is a patch, but a POST may include only posts");
        }
        String uri = text(given, "uri", label);
        Resource.Include include = offered.stream()
                .filter(each -> patch ? idIn(uri, each) != null : uri.equals(each.uri()))
                .findFirst()
                .orElseThrow(() -> rejection(label + " has the uri '" + uri + "'; it must be "
                        + offered.stream()
                                .map(each ->
                                        "'" + (patch ? EntityUrls.below(each.uri(), Key.of("ID")) : each.uri()) + "'")
                                .collect(Collectors.joining(" or "))));
        if (patch) {
            checkPatchable(label, include);
        }
        if (include.set() != null && gives(attributes, include.set())) {
            throw rejection(label + " may not give '" + include.set() + "', which is set to the root's id");
        }
        Json refid = given.get("refid");
        Resource resource = catalog.resource(include.resource());
        Json data = Json.of(new Splice(given).remove(given, member -> INSTRUCTIONS.contains(member.name())));
        return new IncludedResource(
                index,
                label,
                resource,
                include,
                null,
                patch ? idIn(uri, include) : null,
                refid == null || refid.isNull() ? null : text(given, "refid", label),
                List.of(),
                WriteFormat.of(resource.service(), resource.envelope()).body(data));
    }

    /** Returns whether the attributes set this field. Case is ignored, since many services ignore it too. */
    private static boolean gives(Json attributes, String set) {
        String outermost = JsonPath.of(set).parts().get(0);
        return attributes.children().stream()
                .anyMatch(
                        each -> each.name().equalsIgnoreCase(set) || each.name().equalsIgnoreCase(outermost));
    }

    private static String text(Json given, String name, String label) {
        Json value = given.get(name);
        if (value == null || !value.isString()) {
            throw rejection(label + " must have a string as its '" + name + "'");
        }
        return value.text();
    }

    /** Returns the id if the uri is the declared uri plus exactly one safe segment, or else null. */
    private static @Nullable Key idIn(String uri, Resource.Include include) {
        boolean slashed = include.uri().endsWith("/");
        String base = slashed ? include.uri() : include.uri() + "/";
        if (!uri.startsWith(base) || uri.length() == base.length()) {
            return null;
        }
        String segment = uri.substring(base.length(), uri.length() - (slashed && uri.endsWith("/") ? 1 : 0));
        String id = Percent.decode(segment);
        return EntityUrls.movesPath(id) || segment.chars().anyMatch(c -> c == '/' || c == '?' || c == '#')
                ? null
                : Key.of(id);
    }
}
