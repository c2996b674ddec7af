package dev.inlay.expand;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.Json;
import dev.inlay.json.JsonContent;
import dev.inlay.json.JsonWriter;
import dev.inlay.json.Splice;
import dev.inlay.model.Relation;
import dev.inlay.spi.ApiOperation;
import dev.inlay.spi.Dialect;
import dev.inlay.spi.FieldProblem;
import dev.inlay.spi.Mention;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Page;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Row;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.regex.Pattern;

/**
 * The {@code ?expand[]=customer.address} plugin. It replaces each reference, in place, with the entity that it refers
 * to.
 */
public final class Expand implements Dialect {
    private static final Pattern INDEX = Pattern.compile("\\[\\d*]");

    @Override
    public String name() {
        return "expand";
    }

    @Override
    public boolean takes(String name, String parameter) {
        return name.startsWith(parameter)
                && (name.length() == parameter.length()
                        || INDEX.matcher(name.substring(parameter.length())).matches());
    }

    @Override
    public Plan plan(List<String> names, Mount mount) {
        String items = mount.route().envelope().items() + ".";
        List<String> inRows = names.stream()
                .map(name -> name.startsWith(items) ? name.substring(items.length()) : name)
                .toList();
        return Plan.ofFields(inRows, Plan.Naming.RELATIONSHIPS, mount.catalog().limits());
    }

    @Override
    public JsonContent shape(Page page, Plan plan, List<Row> rows, IntConsumer count) {
        Splice splice = page.edit();
        rows.forEach(row -> expand(row, splice, count));
        return splice;
    }

    private static Splice expand(Row row, Splice splice, IntConsumer count) {
        List<Mention> mentions = row.mentions();
        for (int i = 0; i < mentions.size(); i++) {
            Mention mention = mentions.get(i);
            Json reference = mention.value();
            if (reference != null && mention.sharesValue()) {
                if (i == 0 || mentions.get(i - 1).value() != reference) {
                    List<Mention> rest = mentions.subList(i, mentions.size());
                    splice.replace(reference, out -> writeSplit(reference, rest, count, out));
                }
                continue;
            }
            List<Row> found = mention.rows();
            if (reference == null) {
                splice.put(
                        row.json(),
                        mention.step().name(),
                        out -> writeRelated(requireNonNull(mention.relation()), found, count, out));
            } else if (!found.isEmpty()) {
                splice.replace(reference, out -> write(found.get(0), count, out));
            }
        }
        return splice;
    }

    /** One string of keys becomes an array. A key that has no entity stays in it, as it would in an array of keys. */
    private static void writeSplit(Json keys, List<Mention> mentions, IntConsumer count, JsonWriter out) {
        out.beginArray();
        for (int i = 0; i < mentions.size() && mentions.get(i).value() == keys; i++) {
            List<Row> found = mentions.get(i).rows();
            if (found.isEmpty()) {
                out.value(requireNonNull(mentions.get(i).key()).values().get(0));
            } else {
                write(found.get(0), count, out);
            }
        }
        out.endArray();
    }

    private static void writeRelated(Relation relation, List<Row> found, IntConsumer count, JsonWriter out) {
        if (relation.many()) {
            out.beginArray();
            found.forEach(row -> write(row, count, out));
            out.endArray();
        } else if (found.isEmpty()) {
            out.value(Json.NULL);
        } else {
            write(found.get(0), count, out);
        }
    }

    /** Counts entities while writing, so that a cycle of to-many relationships stops at {@code max-entities}. */
    private static void write(Row row, IntConsumer count, JsonWriter out) {
        count.accept(1);
        out.value(row.mentions().isEmpty() ? row.json() : expand(row, new Splice(row.json()), count));
    }

    @Override
    public Problem describe(Problem problem) {
        boolean invalid = problem.status() == 400;
        JsonContent error = out -> {
            out.beginObject().name("type").value(problem.status() < 500 ? "invalid_request_error" : "api_error");
            if (invalid) {
                out.name("param").value(name());
            }
            out.name("message").value(problem.detail()).endObject();
        };
        return problem instanceof FieldProblem
                ? problem.withBody(
                        out -> out.beginObject().name("error").value(error).endObject())
                : problem.withMember("error", error);
    }

    @Override
    public void document(Mount mount, ApiOperation operation) {
        new ExpandDescription(mount, operation).add();
    }
}
