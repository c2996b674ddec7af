package dev.inlay.embed;

import dev.inlay.json.Json;
import dev.inlay.json.JsonContent;
import dev.inlay.json.JsonName;
import dev.inlay.spi.ApiOperation;
import dev.inlay.spi.Dialect;
import dev.inlay.spi.FieldProblem;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Page;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Row;
import java.util.List;
import java.util.function.IntConsumer;

/**
 * The {@code ?embed=owner_id} plugin. It adds a top-level {@code _embedded} object that holds each referenced entity
 * once, keyed by its ID.
 */
public final class Embed implements Dialect {
    private static final JsonName EMBEDDED = JsonName.of("_embedded");
    private static final JsonName RESULTS = JsonName.of("results");

    @Override
    public String name() {
        return "embed";
    }

    @Override
    public boolean needsReturns() {
        return false;
    }

    @Override
    public Plan plan(List<String> names, Mount mount) {
        return Plan.ofFields(names, Plan.Naming.REFERENCES, mount.catalog().limits());
    }

    @Override
    public JsonContent shape(Page page, Plan plan, List<Row> rows, IntConsumer count) {
        EmbeddedEntities entities = EmbeddedEntities.mentionedIn(rows);
        count.accept(entities.size());
        Json body = page.body();
        if (body.isArray()) {
            return out -> out.beginObject()
                    .name(RESULTS)
                    .value(body)
                    .name(EMBEDDED)
                    .value(entities)
                    .endObject();
        }
        Json own = body.get(EMBEDDED);
        if (own == null || own.isNull() || (own.isArray() && own.children().isEmpty())) {
            return page.edit().put(body, EMBEDDED, entities);
        }
        if (!own.isObject()) {
            throw new Problem(502, "The service's answer has an '_embedded' of its own that is not an object");
        }
        return entities.mergedInto(own, page.edit());
    }

    @Override
    public Problem describe(Problem problem) {
        if (!(problem instanceof FieldProblem)) {
            return problem;
        }
        return problem.withMember("title", Json.string("Bad request")).withMember("detail", out -> {
            out.beginArray().beginObject();
            out.name("loc").beginArray().value("query").value(name()).endArray();
            out.name("msg").value(problem.detail()).name("type").value("value_error.exception");
            out.endObject().endArray();
        });
    }

    @Override
    public void document(Mount mount, ApiOperation operation) {
        new EmbedDescription(mount, operation).add();
    }
}
