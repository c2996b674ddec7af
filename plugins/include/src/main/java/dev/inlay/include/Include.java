package dev.inlay.include;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.Json;
import dev.inlay.json.JsonContent;
import dev.inlay.json.JsonName;
import dev.inlay.json.Splice;
import dev.inlay.model.Relation;
import dev.inlay.spi.ApiOperation;
import dev.inlay.spi.Dialect;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Page;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Row;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;

/**
 * The {@code ?include=notes} plugin. It lists the ids of each row's related entities under {@code related}, and adds
 * the entities themselves to a top-level {@code included}.
 */
public final class Include implements Dialect {
    private static final JsonName RELATED = JsonName.of("related");
    private static final JsonName INCLUDED = JsonName.of("included");

    @Override
    public String name() {
        return "include";
    }

    @Override
    public Plan plan(List<String> names, Mount mount) {
        Map<String, Relation> options = mount.access().named();
        List<String> unknown =
                names.stream().filter(name -> !options.containsKey(name)).toList();
        if (!unknown.isEmpty()) {
            String message = "Bad value for the '" + mount.parameter()
                    + "' query parameter - The requested inclusions '" + unknown
                    + "' are not valid for this resource. The valid options are " + options.keySet() + ".";
            throw new Problem(400, message)
                    .withBody(out -> out.beginObject()
                            .name("status")
                            .value(400)
                            .name("userMessage")
                            .value(message)
                            .endObject());
        }
        return new Plan(names.stream()
                .<Plan.Step>map(name -> new Plan.Follow(requireNonNull(options.get(name)), Plan.NONE))
                .toList());
    }

    @Override
    public JsonContent shape(Page page, Plan plan, List<Row> rows, IntConsumer count) {
        IncludedEntities included = new IncludedEntities();
        Splice splice = page.edit();
        for (Row row : rows) {
            if (row.json().isObject()) {
                Map<JsonName, JsonContent> sections = new LinkedHashMap<>();
                for (Plan.Step step : plan.steps()) {
                    Relation relation = ((Plan.Follow) step).relation();
                    sections.put(
                            JsonName.of(relation.name()), included.mention(relation.target(), row.related(relation)));
                }
                merge(splice, row.json(), RELATED, sections);
            }
        }
        count.accept(included.size());
        if (page.body().isArray()) {
            return out -> out.beginObject()
                    .name("data")
                    .value(splice)
                    .name(INCLUDED)
                    .value(object(included.byType(null)))
                    .endObject();
        }
        return merge(splice, page.body(), INCLUDED, included.byType(page.body().get(INCLUDED)));
    }

    /**
     * Adds a section to an object. If the service sent a section of that name, the two are merged so that nothing is
     * lost.
     */
    private static Splice merge(Splice splice, Json object, JsonName section, Map<JsonName, JsonContent> members) {
        Json own = object.get(section);
        if (own == null || own.isNull()) {
            return splice.put(object, section, object(members));
        }
        if (!own.isObject()) {
            throw new Problem(502, "The service's answer has a '" + section + "' of its own that is not an object");
        }
        members.forEach((name, content) -> splice.put(own, name, content));
        return splice;
    }

    private static JsonContent object(Map<JsonName, JsonContent> members) {
        return out -> {
            out.beginObject();
            members.forEach((name, content) -> out.name(name).value(content));
            out.endObject();
        };
    }

    @Override
    public Problem describe(Problem problem) {
        return problem.withMember("userMessage", Json.string(problem.detail()));
    }

    @Override
    public void document(Mount mount, ApiOperation operation) {
        new IncludeDescription(mount, operation).add();
    }
}
