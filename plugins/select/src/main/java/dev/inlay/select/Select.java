package dev.inlay.select;

import dev.inlay.json.Json;
import dev.inlay.select.internal.run.SelectPlanner;
import dev.inlay.spi.ApiOperation;
import dev.inlay.spi.ApiSchemas;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Planner;
import dev.inlay.spi.Plugin;
import dev.inlay.spi.Problem;
import java.util.List;
import java.util.Map;

/**
 * The {@code ?select=title,directors(name)} plugin. It evaluates PostgREST's query syntax in the gateway, for services
 * that do not support it.
 */
public final class Select implements Plugin {
    @Override
    public String name() {
        return "select";
    }

    @Override
    public Planner mount(Mount mount) {
        return new SelectPlanner(mount);
    }

    @Override
    public Problem describe(Problem problem) {
        return problem.withMember("message", Json.string(problem.detail()));
    }

    /** The shape of a response depends on the text of the query, so only the parameter and the errors are described. */
    @Override
    public void document(Mount mount, ApiOperation operation) {
        operation.queryParameter(
                mount.parameter(),
                "The columns and related entities to return, in PostgREST's syntax, as in `title,directors(name)`. With it, PostgREST's filters, `order`, `limit` and `offset` apply too, and rows have the shape that it names instead of the one described here.",
                ApiSchemas.type("string"));
        Json text = ApiSchemas.type("string");
        Json error = ApiSchemas.object(
                Map.of(
                        "code",
                        text,
                        "message",
                        text,
                        "details",
                        ApiSchemas.anyOf(List.of()),
                        "hint",
                        ApiSchemas.anyOf(List.of(text, ApiSchemas.type("null")))),
                "code",
                "message");
        operation.error(
                ApiOperation.ANY_ERROR, "application/json", operation.schemas().named("SelectError", error));
    }
}
