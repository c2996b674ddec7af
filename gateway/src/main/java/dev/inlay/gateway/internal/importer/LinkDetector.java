package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import dev.inlay.model.Percent;
import dev.inlay.model.Template;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Detects the relationships that a document states, as OpenAPI links or as paths nested below an entity's path. */
final class LinkDetector {
    private static final Pattern BODY = Pattern.compile("\\$response\\.body#((?:/[\\w@$-]+)+)");

    private record Target(DraftResource resource, ResponseLayout layout) {}

    private final List<Target> targets;

    LinkDetector(List<DraftResource> resources) {
        targets = resources.stream()
                .flatMap(resource -> resource.layouts.stream()
                        .filter(layout -> resource.isServedWith(layout.endpoint()))
                        .map(layout -> new Target(resource, layout)))
                .toList();
    }

    /** Adds the OpenAPI links of a resource's responses. One that leads to a {@code get} becomes a reference. */
    void declared(DraftResource holder) {
        for (ResponseLayout layout : holder.layouts) {
            DocumentNode links = layout.endpoint().response.get("links");
            for (String name : layout.isList() ? List.<String>of() : links.keys()) {
                DocumentNode link = links.get(name);
                Object operation = link.get("operationRef").exists()
                        ? link.at(link.get("operationRef").text()).value()
                        : null;
                String id = link.get("operationId").text();
                targets.stream()
                        .filter(target -> target.layout.endpoint().operation.value() == operation
                                || (!id.isEmpty()
                                        && id.equals(target.layout
                                                .endpoint()
                                                .operation
                                                .get("operationId")
                                                .text())))
                        .min(Comparator.comparing(target -> target.resource.api != holder.api))
                        .ifPresent(target -> declared(holder, layout, name, link.get("parameters"), target));
            }
        }
    }

    private static void declared(
            DraftResource holder, ResponseLayout layout, String name, DocumentNode parameters, Target target) {
        Map<String, String> given = new LinkedHashMap<>();
        for (String parameter : parameters.keys()) {
            String field = field(holder, layout, parameters.get(parameter).text());
            if (field.isEmpty()) {
                return;
            }
            given.put(parameter.replaceFirst("^(path|query)\\.", ""), field);
        }
        Endpoint endpoint = target.layout.endpoint();
        String evidence = "the OpenAPI link " + name;
        if (given.isEmpty() || !given.keySet().containsAll(endpoint.variables)) {
            return;
        }
        if (target.layout == target.resource.origin
                && target.resource.canBeFetched()
                && given.size() == 1
                && endpoint.variables.size() == 1) {
            String from = given.values().iterator().next();
            if ((target.resource != holder || !from.equals(holder.id))
                    && holder.references.values().stream()
                            .noneMatch(known -> known.from().equals(from))) {
                MergedSchema schema = holder.row().fields().get(from);
                boolean many = schema != null && schema.isArray();
                ReferenceDetector.add(
                        holder,
                        from.equals(holder.id) ? target.resource.name : ReferenceDetector.nameOf(from, many),
                        new DraftResource.Reference(
                                from, target.resource, target.resource.id, many, false, evidence, ""));
            }
            return;
        }
        String query = given.entrySet().stream()
                .filter(entry -> !endpoint.variables.contains(entry.getKey()))
                .map(entry -> Percent.encode(entry.getKey()) + "={" + entry.getValue() + "}")
                .collect(Collectors.joining("&"));
        String url = endpoint.template(given) + (query.isEmpty() ? "" : "?" + query);
        add(
                holder,
                NameWords.name(NameWords.of(name.replaceFirst("^([Gg]et|[Ll]ist)(?=[A-Z_-])", "")), "related"),
                target,
                url,
                given.keySet(),
                evidence,
                given.containsValue(holder.id) ? holder.keyDoubt : "");
    }

    /** The path in a row that a link's expression means; empty if it means none. */
    private static String field(DraftResource holder, ResponseLayout layout, String expression) {
        List<String> variables = layout.endpoint().variables;
        if (layout == holder.origin
                && !variables.isEmpty()
                && expression.equals("$request.path." + variables.get(variables.size() - 1))) {
            return isVariable(holder.id) ? holder.id : "";
        }
        Matcher body = BODY.matcher(expression);
        if (!body.matches()) {
            return "";
        }
        String path = body.group(1).substring(1).replace('/', '.');
        String field = layout.row() == layout.endpoint().responseSchema ? path : path.substring(path.indexOf('.') + 1);
        return isVariable(field) && holder.row().paths(3).containsKey(field) ? field : "";
    }

    /** Adds a link for each path such as /users/{id}/posts, unless a batch lookup gives the same relation. */
    void nested(DraftResource holder) {
        if (holder.get == null || !isVariable(holder.id)) {
            return;
        }
        String home = holder.origin.endpoint().normalizedPath();
        for (Target target : targets) {
            Endpoint endpoint = target.layout.endpoint();
            if (target.resource.api != holder.api
                    || endpoint.endsInKey()
                    || !endpoint.parentPath().equals(home)
                    || endpoint.variables.size() != holder.scope().size() + 1) {
                continue;
            }
            String name = NameWords.name(NameWords.of(endpoint.noun()), "related");
            Map<String, String> given = new HashMap<>();
            for (int i = 0; i < endpoint.variables.size(); i++) {
                given.put(
                        endpoint.variables.get(i),
                        i < holder.scope().size()
                                ? Template.ROUTE
                                        + Endpoint.routeVariable(holder.scope().get(i))
                                : holder.id);
            }
            // A HAL row has no id to fill the path with, but has the path's URL among its links.
            boolean hal = holder.id.equals(PathKey.SELF_URL);
            String href = "_links." + endpoint.noun() + ".href";
            if (hal && !isVariable(href)) {
                continue;
            }
            String url = hal ? "{+" + href + "}" : endpoint.template(given);
            if (!(name.equals(target.resource.name) && hasBatchBack(holder, target.resource))
                    && holder.links.values().stream().noneMatch(link -> link.layout() == target.layout)) {
                add(holder, name, target, url, Set.of(), endpoint.toString(), holder.keyDoubt);
            }
        }
    }

    /** Adds a link that follows the URL which a field holds. */
    static void byUrl(RowField field, TargetChoice choice) {
        DraftResource target = choice.target();
        if (!field.many()
                && !field.isNested()
                && isVariable(field.path())
                && !target.stems.stream()
                        .anyMatch(stem -> field.holder() == target && stem.equals(NameWords.stem(field.name())))) {
            add(
                    field.holder(),
                    ReferenceDetector.nameOf(field.name(), false),
                    new Target(target, target.origin),
                    "{+" + field.path() + "}",
                    Set.of(),
                    field.name() + " is a URL, named like the resource",
                    choice.doubt());
        }
    }

    /** Adds a link to the {@code get} of a resource, with what fills each variable of its path. */
    static void toEntity(
            DraftResource holder,
            String name,
            DraftResource target,
            Map<String, String> variables,
            String evidence,
            String doubt) {
        String url = target.origin.endpoint().template(variables);
        add(holder, name, new Target(target, target.origin), url, Set.of(), evidence, doubt);
    }

    private static boolean hasBatchBack(DraftResource holder, DraftResource child) {
        return child.references.values().stream()
                .filter(reference ->
                        reference.to() == holder && reference.doubt().isEmpty())
                .map(reference -> child.finds.get(reference.from()))
                .anyMatch(find -> find != null && find.batch() && find.doubt().isEmpty());
    }

    private static void add(
            DraftResource holder,
            String name,
            Target target,
            String url,
            Set<String> given,
            String evidence,
            String doubt) {
        Endpoint endpoint = target.layout.endpoint();
        Map<String, String> keys = new LinkedHashMap<>();
        keys.put("to", YamlQuoting.value(target.resource.name));
        keys.put("url", YamlQuoting.value(url.startsWith("{+") ? url : endpoint.withRequired(url, given)));
        if (target.layout.isList()) {
            keys.put("many", "true");
        }
        if (!holder.references.containsKey(name)) {
            holder.links.putIfAbsent(
                    name,
                    new DraftResource.Call(
                            keys,
                            target.layout,
                            evidence,
                            doubt.isEmpty() ? endpoint.missingParameter(given) : doubt,
                            false));
        }
    }

    /** Whether a template can hold a path in the row as a variable. */
    static boolean isVariable(String field) {
        return field.matches("(?!route\\.)[\\w@$][\\w@$.-]*");
    }
}
