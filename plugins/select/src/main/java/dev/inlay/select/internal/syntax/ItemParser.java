package dev.inlay.select.internal.syntax;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses the value of the {@code select} query parameter into columns, aggregates and embeds. */
public final class ItemParser {
    private static final Map<SelectItem.Type, Set<String>> TYPES = Map.of(
            SelectItem.Type.TEXT,
                    Set.of("text", "varchar", "character varying", "char", "character", "bpchar", "name", "citext"),
            SelectItem.Type.INT, Set.of("int", "integer", "int2", "int4", "int8", "smallint", "bigint"),
            SelectItem.Type.NUMERIC,
                    Set.of("numeric", "decimal", "float", "float4", "float8", "real", "double precision"),
            SelectItem.Type.BOOLEAN, Set.of("boolean", "bool"),
            SelectItem.Type.JSON, Set.of("json", "jsonb"));

    private final Tokenizer in;

    private ItemParser(String text) {
        this.in = new Tokenizer("select parameter", text);
    }

    /** An empty value selects everything. */
    public static List<SelectItem> parse(String text) {
        if (text.isBlank()) {
            return List.of(new SelectItem.Star());
        }
        ItemParser parser = new ItemParser(text);
        List<SelectItem> items = parser.in.separated(parser::item);
        parser.in.expectEnd("\",\" or ");
        return items;
    }

    private SelectItem item() {
        if (in.take("*")) {
            return new SelectItem.Star();
        }
        if (in.take("...")) {
            return embed(null, in.name(), true);
        }
        boolean quoted = in.lookingAt("\"");
        String first = in.name();
        boolean aliased = !in.lookingAt("::") && in.take(":");
        String alias = aliased ? first : null;
        quoted = aliased ? in.skipSpace().lookingAt("\"") : quoted;
        String name = aliased ? in.name() : first;
        boolean count = !quoted && name.equals("count");
        if (count && in.take("()")) {
            return new SelectItem.Aggregate(alias, SelectItem.Function.COUNT, null, cast());
        }
        if (in.lookingAt("(") || in.lookingAt("!")) {
            return embed(alias, name, false);
        }
        Field field = in.field(name);
        SelectItem.Type cast = cast();
        if (in.take(".")) {
            return new SelectItem.Aggregate(alias, function(), new SelectItem.Column(null, field, cast), cast());
        }
        SelectItem.Column column = new SelectItem.Column(alias, field, cast);
        return count && field.arrows().isEmpty() ? new SelectItem.BareCount(column) : column;
    }

    private SelectItem.Function function() {
        for (SelectItem.Function function : SelectItem.Function.values()) {
            if (in.take(function.spelling() + "()")) {
                return function;
            }
        }
        throw in.unexpected("count(), sum(), avg(), min() or max()");
    }

    private SelectItem.@Nullable Type cast() {
        return in.take("::") ? type() : null;
    }

    private SelectItem.Embed embed(@Nullable String alias, String target, boolean spread) {
        String hint = null;
        String join = null;
        while (in.take("!")) {
            int start = in.position();
            boolean quoted = in.lookingAt("\"");
            String word = in.name();
            boolean isJoin = !quoted && (word.equals("inner") || word.equals("left"));
            if ((isJoin ? join : hint) != null) {
                in.resetTo(start);
                throw in.fault("an embed takes one hint, and one of !inner and !left");
            }
            join = isJoin ? word : join;
            hint = isJoin ? hint : word;
        }
        List<SelectItem> items =
                in.bracketed(() -> in.skipSpace().lookingAt(")") ? List.of() : in.separated(this::item));
        return new SelectItem.Embed(alias, target, hint, "inner".equals(join), spread, items);
    }

    private SelectItem.Type type() {
        int start = in.position();
        String name = in.name().toLowerCase(Locale.ROOT);
        for (Map.Entry<SelectItem.Type, Set<String>> type : TYPES.entrySet()) {
            if (type.getValue().contains(name)) {
                return type.getKey();
            }
        }
        in.resetTo(start);
        throw in.fault("a value can be cast to text, int, numeric, boolean or json");
    }
}
