package dev.inlay.gateway.internal.importer;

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

/** Finds the relationships that a document states: OpenAPI links, and paths that lie below an entity's own. */
final class LinkDetector {
    private static final Pattern BODY = Pattern.compile("\\$response\\.body#((?:/[\\w@$-]+)+)");

    private record Target(DraftResource sketch, ResponseLayout answer) {}

    private final List<Target> targets;

    LinkDetector(List<DraftResource> sketches) {
        targets = sketches.stream()
                .flatMap(sketch -> sketch.answers.stream().map(answer -> new Target(sketch, answer)))
                .toList();
    }

    /** The OpenAPI links on a resource's answers: a reference where one leads to a {@code get}, else a link. */
    void declared(DraftResource holder) {
        for (ResponseLayout answer : holder.answers) {
            DocumentNode links = answer.endpoint().response.get("links");
            for (String name : answer.isList() ? List.<String>of() : links.keys()) {
                DocumentNode link = links.get(name);
                Object operation = link.get("operationRef").exists()
                        ? link.at(link.get("operationRef").text()).value()
                        : null;
                String id = link.get("operationId").text();
                targets.stream()
                        .filter(target -> target.answer.endpoint().operation.value() == operation
                                || (!id.isEmpty()
                                        && id.equals(target.answer
                                                .endpoint()
                                                .operation
                                                .get("operationId")
                                                .text())))
                        .min(Comparator.comparing(target -> target.sketch.api != holder.api))
                        .ifPresent(target -> declared(holder, answer, name, link.get("parameters"), target));
            }
        }
    }

    private static void declared(
            DraftResource holder, ResponseLayout answer, String name, DocumentNode parameters, Target target) {
        Map<String, String> given = new LinkedHashMap<>();
        for (String parameter : parameters.keys()) {
            String field = field(holder, answer, parameters.get(parameter).text());
            if (field.isEmpty()) {
                return;
            }
            given.put(parameter.replaceFirst("^(path|query)\\.", ""), field);
        }
        Endpoint endpoint = target.answer.endpoint();
        String evidence = "the OpenAPI link " + name;
        if (given.isEmpty() || !given.keySet().containsAll(endpoint.variables)) {
            return;
        }
        if (target.answer == target.sketch.origin
                && target.sketch.canBeFetched()
                && given.size() == 1
                && endpoint.variables.size() == 1) {
            String from = given.values().iterator().next();
            if ((target.sketch != holder || !from.equals(holder.id))
                    && holder.references.values().stream()
                            .noneMatch(known -> known.from().equals(from))) {
                MergedSchema shape = holder.row().fields().get(from);
                boolean many = shape != null && shape.isArray();
                ReferenceDetector.add(
                        holder,
                        from.equals(holder.id) ? target.sketch.name : ReferenceDetector.nameOf(from, many),
                        new DraftResource.Pointer(from, target.sketch, many, evidence, ""));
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
                evidence);
    }

    /** The path in a row that a link's expression means; empty if it means none. */
    private static String field(DraftResource holder, ResponseLayout answer, String expression) {
        List<String> variables = answer.endpoint().variables;
        if (answer == holder.origin
                && !variables.isEmpty()
                && expression.equals("$request.path." + variables.get(variables.size() - 1))) {
            return isVariable(holder.id) ? holder.id : "";
        }
        Matcher body = BODY.matcher(expression);
        if (!body.matches()) {
            return "";
        }
        String path = body.group(1).substring(1).replace('/', '.');
        String field = answer.row() == answer.endpoint().answer ? path : path.substring(path.indexOf('.') + 1);
        return isVariable(field) && holder.row().paths(3).containsKey(field) ? field : "";
    }

    /** Paths such as /users/{id}/posts, unless a batch already leads there under the same name. */
    void nested(DraftResource holder) {
        if (holder.get == null || !holder.get.doubt().isEmpty() || !isVariable(holder.id)) {
            return;
        }
        String home = holder.origin.endpoint().outline();
        for (Target target : targets) {
            Endpoint endpoint = target.answer.endpoint();
            if (target.sketch.api != holder.api
                    || endpoint.endsInKey()
                    || !endpoint.parentOutline().equals(home)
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
            String url = endpoint.template(given);
            if (!(name.equals(target.sketch.name) && hasBatchBack(holder, target.sketch))
                    && holder.links.values().stream().noneMatch(link -> link.payload() == target.answer)) {
                add(holder, name, target, url, Set.of(), endpoint.toString());
            }
        }
    }

    private static boolean hasBatchBack(DraftResource holder, DraftResource child) {
        return child.references.values().stream()
                .filter(reference ->
                        reference.to() == holder && reference.doubt().isEmpty())
                .map(reference -> child.finds.get(reference.from()))
                .anyMatch(find -> find != null && find.batch() && find.doubt().isEmpty());
    }

    private static void add(
            DraftResource holder, String name, Target target, String url, Set<String> given, String evidence) {
        Endpoint endpoint = target.answer.endpoint();
        Map<String, String> keys = new LinkedHashMap<>();
        keys.put("to", YamlQuoting.value(target.sketch.name));
        keys.put("url", YamlQuoting.value(endpoint.withRequired(url, given)));
        if (target.answer.isList()) {
            keys.put("many", "true");
        }
        if (!holder.references.containsKey(name)) {
            holder.links.putIfAbsent(
                    name, new DraftResource.Call(keys, target.answer, evidence, endpoint.lacks(given), false));
        }
    }

    private static boolean isVariable(String field) {
        return field.matches("(?!route\\.)[\\w@$][\\w@$.-]*");
    }
}
