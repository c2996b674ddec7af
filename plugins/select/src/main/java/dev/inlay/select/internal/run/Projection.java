package dev.inlay.select.internal.run;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.json.Json;
import dev.inlay.json.JsonContent;
import dev.inlay.json.JsonName;
import dev.inlay.json.JsonWriter;
import dev.inlay.select.internal.plan.SelectLevel;
import dev.inlay.select.internal.value.WorkBudget;
import dev.inlay.spi.Row;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/**
 * Writes the selected fields and embeds of each row to the response. Values are copied byte for byte unless they are
 * cast.
 */
final class Projection {
    /** The byte range at which a row has already been written, and the number of embedded entities in it. */
    private record Written(SelectLevel level, int from, int to, int entities) {}

    /** What one collected member takes, with its places in the maps. */
    private static final int MEMBER_BYTES = 112;

    private final RowEvaluator evaluator;
    private final WorkBudget budget;
    private final IntConsumer limit;
    private final boolean stripNulls;
    private final Map<Row, Written> written = new HashMap<>(256);
    private int entities;
    private long memberBytes;

    /** A projection writes one response, and reports each embedded entity to {@code limit}. */
    Projection(RowEvaluator evaluator, WorkBudget budget, IntConsumer limit, boolean stripNulls) {
        this.stripNulls = stripNulls;
        this.budget = budget;
        this.evaluator = evaluator;
        this.limit = limit;
    }

    private void count(int more) {
        limit.accept(more);
        entities += more;
    }

    /** Writes a to-one row, and copies the earlier bytes if another parent has already written it. */
    private void writeShared(SelectLevel level, Row row, JsonWriter out) {
        Written before = written.get(row);
        if (before != null && before.level == level) {
            count(before.entities);
            out.again(before.from, before.to);
            return;
        }
        int from = out.size();
        int counted = entities;
        write(level, row, out);
        written.put(row, new Written(level, from, out.size(), entities - counted));
    }

    JsonContent list(SelectLevel level, List<Row> rows) {
        return out -> writeAll(level, rows, out);
    }

    JsonContent one(SelectLevel level, Row row) {
        return out -> write(level, row, out);
    }

    private void writeAll(SelectLevel level, List<Row> rows, JsonWriter out) {
        out.beginArray();
        for (int i = 0; i < rows.size(); i++) {
            write(level, rows.get(i), out);
        }
        out.endArray();
    }

    private void write(SelectLevel level, Row row, JsonWriter out) {
        List<SelectLevel.Output> outputs = level.outputs();
        if (outputs.size() == 1 && outputs.get(0) instanceof SelectLevel.Star) {
            out.value(stripped(row.json()));
            return;
        }
        out.beginObject();
        if (level.spreads() || stripNulls || row instanceof Group) {
            long before = memberBytes;
            members(level, row).forEach((name, value) -> {
                if (!(stripNulls && value instanceof Json json && json.isNull())) {
                    out.name(name).value(stripped(value));
                }
            });
            budget.hold(before - memberBytes);
            memberBytes = before;
        } else {
            for (int i = 0; i < outputs.size(); i++) {
                write(outputs.get(i), row, out);
            }
        }
        out.endObject();
    }

    private JsonContent stripped(JsonContent value) {
        return stripNulls && value instanceof Json json ? out -> NullStripper.write(json, out) : value;
    }

    private void write(SelectLevel.Output output, Row row, JsonWriter out) {
        if (output instanceof SelectLevel.Column column) {
            out.name(column.name()).value(value(column, row));
        } else if (output instanceof SelectLevel.Nested nested) {
            writeEmbed(nested.branch(), row, out.name(nested.name()));
        } else {
            ((SelectLevel.Star) output).members(row.json()).forEach(out::member);
        }
    }

    /** Counts entities while writing, so that a cycle of to-many relationships stops at {@code max-entities}. */
    private void writeEmbed(SelectLevel.Branch branch, Row parent, JsonWriter out) {
        List<Row> rows = evaluator.rows(branch, parent);
        count(rows.size());
        if (branch.relation().many()) {
            writeAll(branch.level(), rows, out);
        } else if (rows.isEmpty()) {
            out.value(Json.NULL);
        } else {
            writeShared(branch.level(), rows.get(0), out);
        }
    }

    private static Json value(SelectLevel.Column column, Row row) {
        return requireNonNullElse(column.read(row.json()), Json.NULL);
    }

    /**
     * Collects a row's members by name. Spreads need this slower path, because their names may depend on the rows and
     * may clash. Groups and stripped nulls take it too.
     */
    private Map<JsonName, JsonContent> members(SelectLevel level, Row row) {
        holdMembers(1 + level.outputs().size());
        Map<JsonName, JsonContent> members = new LinkedHashMap<>();
        Map<JsonName, JsonContent> spread = new LinkedHashMap<>();
        for (SelectLevel.Output output : level.outputs()) {
            if (output instanceof SelectLevel.Column column) {
                boolean isNull = stripNulls && column.read(row.json()) == null;
                members.put(column.name(), isNull ? Json.NULL : out -> out.value(stripped(value(column, row))));
            } else if (output instanceof SelectLevel.Aggregate aggregate) {
                // This keeps its place among the members. The group has its value.
                members.put(aggregate.name(), Json.NULL);
            } else if (output instanceof SelectLevel.Nested nested) {
                boolean isNull = !nested.branch().relation().many()
                        && evaluator.rows(nested.branch(), row).isEmpty();
                members.put(nested.name(), isNull ? Json.NULL : out -> writeEmbed(nested.branch(), row, out));
            } else if (output instanceof SelectLevel.Star star) {
                List<Json> fields = star.members(row.json());
                holdMembers(2 * fields.size());
                fields.forEach(member -> members.put(JsonName.of(member.name()), member));
            } else {
                Map<JsonName, JsonContent> lifted = spread(((SelectLevel.Spread) output).branch(), row);
                holdMembers(lifted.size());
                spread.putAll(lifted);
                members.putAll(spread);
            }
        }
        // When names clash, the spread member wins, as it does for PostgREST's clients.
        members.putAll(spread);
        if (row instanceof Group group) {
            members.putAll(group.aggregates());
        }
        return members;
    }

    /** Charges for members that are kept until the row which they are spread into has been written. */
    private void holdMembers(int count) {
        budget.hold((long) MEMBER_BYTES * count);
        memberBytes += (long) MEMBER_BYTES * count;
    }

    private Map<JsonName, JsonContent> spread(SelectLevel.Branch branch, Row parent) {
        List<Row> rows = evaluator.rows(branch, parent);
        count(rows.size());
        List<Map<JsonName, JsonContent>> each =
                rows.stream().map(row -> members(branch.level(), row)).toList();
        if (!branch.relation().many() && !each.isEmpty()) {
            return each.get(0);
        }
        Map<JsonName, JsonContent> aligned = new LinkedHashMap<>();
        Stream<JsonName> names =
                each.isEmpty() ? names(branch.level()) : each.stream().flatMap(members -> members.keySet().stream());
        names.forEach(name -> aligned.computeIfAbsent(
                name,
                first -> !branch.relation().many()
                        ? Json.NULL
                        : out -> {
                            out.beginArray();
                            each.forEach(members -> out.value(stripped(members.getOrDefault(name, Json.NULL))));
                            out.endArray();
                        }));
        return aligned;
    }

    /** Returns the member names of a level when there is no row to take them from. */
    private static Stream<JsonName> names(SelectLevel level) {
        return level.outputs().stream().flatMap(output -> {
            if (output instanceof SelectLevel.Spread spread) {
                return names(spread.branch().level());
            }
            if (output instanceof SelectLevel.Aggregate aggregate) {
                return Stream.of(aggregate.name());
            }
            return output instanceof SelectLevel.Column column
                    ? Stream.of(column.name())
                    : output instanceof SelectLevel.Nested nested ? Stream.of(nested.name()) : level.fields().stream();
        });
    }
}
