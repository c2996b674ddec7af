package dev.inlay.inclusion;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.inclusion.internal.payload.WriteFormat;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.spi.ApiOperation;
import dev.inlay.spi.ApiSchemas;
import dev.inlay.spi.Mount;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Describes both forms of compound write on one operation of the gateway's OpenAPI document. */
record InclusionDescription(Mount mount, ApiOperation operation) {
    /** How many generations of children are described. A resource may include itself. */
    private static final int GENERATIONS = 4;

    private static final Json TEXT = ApiSchemas.type("string");
    private static final Json NULL = ApiSchemas.type("null");

    void add() {
        Resource root = mount.route().returns();
        if (root == null
                || root.includes().isEmpty()
                || !(isPatch() || operation.method().equals("POST"))) {
            return;
        }
        ApiSchemas schemas = operation.schemas();
        List<Resource.Include> sections = root.includes().stream()
                .filter(include -> !include.uri().isEmpty())
                .toList();
        operation.editRequestBody(body -> {
            Json plain = withChildren(body, root, GENERATIONS);
            return sections.isEmpty() ? plain : ApiSchemas.anyOf(List.of(plain, includedForm(body, root, sections)));
        });
        operation.editRows(row -> withWrittenChildren(
                row, root, WriteFormat.of(mount.route().service(), mount.route().envelope()), GENERATIONS));
        if (!sections.isEmpty()) {
            operation.bodyMember("included", byType(sections, include -> schemas.entity(child(include))), null);
        }
        operation.requestHeader(
                "Idempotency-Key", "Makes a compound write safe to repeat: a repeat gets the first one's outcome.");
        operation.responseHeader(
                "Idempotent-Replayed",
                "`true` if this is the stored response to an earlier request with the same `Idempotency-Key`.");
        Json outcome =
                ApiSchemas.oneOfStrings(List.of("rolled-back", "rollback-pending", "rollback-failed", "in-doubt"));
        Json error = ApiSchemas.object(
                Map.of(
                        "status",
                        ApiSchemas.type("integer"),
                        "userMessage",
                        TEXT,
                        "cause",
                        ApiSchemas.anyOf(List.of()),
                        "transaction",
                        TEXT,
                        "outcome",
                        outcome),
                "status",
                "userMessage");
        operation.error(ApiOperation.ANY_ERROR, "application/json", schemas.named("CompoundWriteError", error));
    }

    /** A plain body, with the members that hold its children. */
    private Json withChildren(Json body, Resource parent, int generations) {
        ApiSchemas schemas = operation.schemas();
        Json schema = body;
        for (Resource.Include include : parent.includes()) {
            JsonPath at = include.at();
            if (at != null && generations > 0) {
                Json child = schemas.named(
                        include.resource() + (isPatch() ? "ChildPatch" : "Child"),
                        withChildren(withId(childBody(include), child(include)), child(include), generations - 1));
                schema =
                        schemas.withMember(schema, at, ApiSchemas.anyOf(List.of(ApiSchemas.array(child), child, NULL)));
            }
        }
        return schema;
    }

    private Json withWrittenChildren(Json entity, Resource parent, WriteFormat format, int generations) {
        ApiSchemas schemas = operation.schemas();
        Json schema = entity;
        for (Resource.Include include : parent.includes()) {
            JsonPath at = include.at();
            if (at != null && generations > 0) {
                Json child = schemas.named(
                        include.resource() + "Written",
                        withWrittenChildren(
                                schemas.entity(child(include)),
                                child(include),
                                WriteFormat.at(child(include)),
                                generations - 1));
                schema = schemas.withMember(
                        schema,
                        JsonPath.of(String.join(".", format.withinEntity(at.parts()))),
                        ApiSchemas.anyOf(List.of(ApiSchemas.array(child), child, NULL)));
            }
        }
        return schema;
    }

    /** What the child's service takes, less the need for what the gateway sets, or for anything in a patch. */
    private Json childBody(Resource.Include include) {
        ApiSchemas schemas = operation.schemas();
        Resource child = child(include);
        Json body = schemas.postBody(child, requireNonNullElse(include.send(), include.uri()));
        JsonPath attributes = child.service().writing().writeAt();
        Json loose = include.set() == null ? body : schemas.withOptional(body, below(attributes, include.set()));
        if (!isPatch()) {
            return loose;
        }
        Json partial = schemas.withOptional(schemas.at(loose, attributes), JsonPath.ROOT);
        return attributes.parts().isEmpty() ? partial : schemas.withMember(loose, attributes, partial);
    }

    /** Under a PATCH, a child that has an id is patched. */
    private Json withId(Json body, Resource child) {
        ApiSchemas schemas = operation.schemas();
        return isPatch() && child.id().size() == 1
                ? schemas.withMember(
                        body,
                        below(
                                WriteFormat.at(child).entityPathInRequest(),
                                child.id().get(0).toString()),
                        schemas.at(schemas.entity(child), child.id().get(0)))
                : body;
    }

    private Json includedForm(Json body, Resource root, List<Resource.Include> sections) {
        ApiSchemas schemas = operation.schemas();
        Json attributes = schemas.at(body, mount.route().service().writing().writeAt());
        Json link = ApiSchemas.anyOf(List.of(ApiSchemas.object(Map.of("refid", TEXT), "refid"), TEXT));
        for (Relation relation : mount.catalog().relationsOf(root)) {
            if (relation instanceof Relation.Forward forward
                    && sections.stream().anyMatch(include -> child(include) == forward.target())) {
                attributes = schemas.withKeysOr(
                        attributes, forward.reference().from().get(0), link);
            }
        }
        Json data = ApiSchemas.object(Map.of("attributes", attributes), "attributes");
        return schemas.named(
                root + (isPatch() ? "CompoundPatch" : "CompoundWrite"),
                ApiSchemas.object(
                        Map.of("data", data, "included", byType(sections, this::includedChild)), "data", "included"));
    }

    private Json includedChild(Resource.Include include) {
        Json attributes = operation
                .schemas()
                .at(childBody(include), child(include).service().writing().writeAt());
        Json method = ApiSchemas.oneOfStrings(isPatch() ? List.of("post", "patch") : List.of("post"));
        Json uri = isPatch() ? TEXT : ApiSchemas.oneOfStrings(List.of(include.uri()));
        return ApiSchemas.object(
                Map.of("method", method, "uri", uri, "refid", TEXT, "attributes", attributes),
                "method",
                "uri",
                "attributes");
    }

    /** An object with one array for each type of child. */
    private Json byType(List<Resource.Include> sections, Function<Resource.Include, Json> item) {
        return ApiSchemas.object(sections.stream()
                .collect(Collectors.groupingBy(
                        include -> child(include).type(),
                        Collectors.mapping(
                                item,
                                Collectors.collectingAndThen(
                                        Collectors.toList(), items -> ApiSchemas.array(ApiSchemas.anyOf(items)))))));
    }

    private Resource child(Resource.Include include) {
        return mount.catalog().resource(include.resource());
    }

    private boolean isPatch() {
        return operation.method().equals("PATCH");
    }

    private static JsonPath below(JsonPath parent, String name) {
        return JsonPath.of(parent.parts().isEmpty() ? name : parent + "." + name);
    }
}
