package dev.inlay.gateway.select;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;

/**
 * A random request with aggregates, or one that invites a push-down, over the tables {@code a} and {@code b} of {@link
 * SelectAgainstSqlTest}. It is written twice: in PostgREST's syntax, and in SQL.
 */
final class RandomReport {
    /** An item of the select list, with its name in the response and its SQL. */
    private record Output(String item, String name, String sql) {}

    /** A level's items, its SQL without a window, and that window. */
    private record Level(String items, String rows, String window) {
        String array() {
            return "select json_group_array(json(o)) from (" + rows + window + ")";
        }
    }

    private final Random random;
    private final List<String> parameters = new ArrayList<>();
    private int aliases;

    final List<String> headers = new ArrayList<>();
    final String target;
    final String sql;
    /** Counts the top level's rows or groups; null if the request asks for no count. */
    final String countSql;
    /** Whether it neither filters, limits, groups nor counts the top level. */
    final boolean leavesPaging;
    /** The position of the first row that is asked for. */
    int first;

    RandomReport(Random random) {
        this.random = random;
        boolean grouped = random.nextInt(3) == 0;
        Level top = grouped ? groups("", "1") : list();
        parameters.add("select=" + top.items);
        target = (grouped ? "/b?" : "/a?") + String.join("&", parameters);
        sql = top.array();
        countSql = random.nextBoolean() ? "select count(*) from (" + top.rows + ")" : null;
        if (countSql != null) {
            headers.addAll(List.of("Prefer", "count=exact"));
        }
        leavesPaging = !grouped
                && headers.isEmpty()
                && parameters.stream().allMatch(each -> each.matches("(select=|e\\d+\\.).*"));
    }

    private <T> T pick(List<T> options) {
        return options.get(random.nextInt(options.size()));
    }

    /** Rows of a, each with some views of its rows of b. */
    private Level list() {
        List<Output> outputs = new ArrayList<>(List.of(new Output("id", "id", "t.id")));
        for (int n = random.nextInt(3); n > 0; n--) {
            String name = "e" + aliases++;
            String path = name + ".";
            Level embed = switch (random.nextInt(3)) {
                case 0 -> groups(path, "b.a_id = t.id");
                case 1 ->
                    new Level(
                            pick(List.of("count", "count()")),
                            "select json_object('count', count(*)) o from b where b.a_id = t.id" + filter(path, "b"),
                            "");
                default ->
                    new Level(
                            "id",
                            "select json_object('id', id) o from b where b.a_id = t.id" + filter(path, "b")
                                    + " order by id",
                            window(path));
            };
            outputs.add(new Output(name + ":b(" + embed.items + ")", name, "json((" + embed.array() + "))"));
        }
        return new Level(
                items(outputs),
                "select " + object(outputs) + " o from a t where 1" + filter("", "t") + " order by t.id",
                window(""));
    }

    /** Groups of b's rows, with keys and aggregates from their own fields and from their row of a. */
    private Level groups(String path, String join) {
        List<Output> outputs = new ArrayList<>();
        List<String> keys = new ArrayList<>();
        for (int n = random.nextInt(3); n > 0; n--) {
            String name = "k" + aliases++;
            String field = pick(List.of("n", "s"));
            Output key = switch (random.nextInt(4)) {
                case 0 -> new Output("...a(" + name + ":" + field + ")", name, "p." + field);
                case 1 ->
                    new Output(
                            name + ":a(" + field + ")",
                            name,
                            "json(iif(p.id is null, null, json_object('" + field + "', p." + field + ")))");
                default -> new Output(name + ":" + field, name, "b." + field);
            };
            outputs.add(key);
            keys.add(key.sql);
        }
        for (int n = 1 + random.nextInt(3); n > 0; n--) {
            outputs.add(aggregate());
        }
        String order = "";
        Output by = pick(outputs);
        if (!by.sql.startsWith("json") && random.nextBoolean()) {
            boolean descending = random.nextBoolean();
            parameters.add(path + "order=" + by.name + (descending ? ".desc" : ""));
            order = by.sql + (descending ? " desc nulls first, " : " nulls last, ");
        }
        return new Level(
                items(outputs),
                "select " + object(outputs) + " o from b left join a p on p.id = b.a_id where " + join
                        + filter(path, "b")
                        + (keys.isEmpty()
                                ? ""
                                : " group by " + String.join(", ", keys) + " order by " + order + "min(b.id)"),
                window(path));
    }

    private Output aggregate() {
        String name = "v" + aliases++;
        boolean lifted = random.nextInt(4) == 0;
        String[] both = pick(List.of(
                        "count() | count($.id)",
                        "s.count() | count($.s)",
                        "n.sum() | sum($.n)",
                        "n.sum()::text | cast(sum($.n) as text)",
                        "n.avg()::int | cast(round(avg($.n)) as int)",
                        "n.min() | min($.n)",
                        "n::text.max() | max(cast($.n as text))",
                        "s.min() | min($.s)",
                        "s.max() | max($.s)"))
                .split(" \\| ");
        String item = name + ":" + both[0];
        return new Output(lifted ? "...a(" + item + ")" : item, name, both[1].replace("$", lifted ? "p" : "b"));
    }

    /** The service has a find for a_id and a declared parameter for n.gte, and nothing for n.lt. */
    private String filter(String path, String table) {
        if (random.nextInt(3) > 0) {
            return "";
        }
        int value = 1 + random.nextInt(4);
        String[] both = pick(List.of(
                        "a_id=eq.$ | a_id = $", "a_id=in.($,5) | a_id in ($, 5)", "n=gte.$ | n >= $", "n=lt.$ | n < $"))
                .replace("$", "" + value)
                .split(" \\| ");
        parameters.add(path + both[0]);
        return " and " + table + "." + both[1];
    }

    private String window(String path) {
        int from = random.nextInt(3) == 0 ? random.nextInt(path.isEmpty() ? 10 : 3) : 0;
        int end = 1000;
        if (from > 0) {
            parameters.add(path + "offset=" + from);
        }
        if (random.nextBoolean()) {
            end = from + random.nextInt(4);
            parameters.add(path + "limit=" + (end - from));
        }
        if (path.isEmpty() && random.nextInt(5) == 0) {
            int low = random.nextInt(3);
            int high = low + random.nextInt(5);
            headers.addAll(List.of("Range", low + "-" + high));
            from = Math.max(from, low);
            end = Math.min(end, high + 1);
        }
        first = from;
        return " limit " + Math.max(0, end - from) + " offset " + from;
    }

    private static String items(List<Output> outputs) {
        return outputs.stream().map(Output::item).collect(Collectors.joining(","));
    }

    private static String object(List<Output> outputs) {
        return outputs.stream()
                .map(output -> "'" + output.name + "', " + output.sql)
                .collect(Collectors.joining(", ", "json_object(", ")"));
    }
}
