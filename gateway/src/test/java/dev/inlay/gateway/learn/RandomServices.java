package dev.inlay.gateway.learn;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.inlay.gateway.support.Mock;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Two services with random lists, id styles, envelopes, paging, filters, references and decoys. */
final class RandomServices {
    /** A field that really refers to a list. */
    record Reference(Table holder, String field, Table target) {}

    private record Noun(String one, String many) {}

    private static final List<Noun> NOUNS = Stream.of(
                    "customer/customers",
                    "invoice/invoices",
                    "company/companies",
                    "address/addresses",
                    "category/categories",
                    "warehouse/warehouses",
                    "person/people",
                    "shelf/shelves",
                    "box/boxes",
                    "status/statuses",
                    "ticket/tickets",
                    "user/users",
                    "price list/price lists",
                    "team/teams",
                    "cost center/cost centers",
                    "branch/branches",
                    "policy/policies",
                    "device/devices",
                    "course/courses",
                    "seat/seats",
                    "vehicle/vehicles",
                    "project/projects",
                    "hero/heroes")
            .map(pair -> new Noun(pair.split("/")[0], pair.split("/")[1]))
            .toList();
    private static final List<String> ROLES = List.of("primary", "billing", "default", "previous", "assigned");
    /** Names that say nothing of their target. */
    private static final List<String> BLIND = List.of("source", "subject", "holder", "origin");

    private static final List<String> NUMBERS =
            List.of("quantity", "position", "priority", "floor", "version", "attempts", "tracking id", "legacy id");

    final List<Table> tables = new ArrayList<>();
    final List<Reference> references = new ArrayList<>();
    final List<String> urls = new ArrayList<>();

    private final Random random;
    private final Map<Table, Noun> nouns = new HashMap<>();
    private final Map<Table, Boolean> camelCase = new HashMap<>();

    RandomServices(long seed, Mock first, Mock second) {
        random = new Random(seed * 7919);
        List<Noun> unused = new ArrayList<>(NOUNS);
        Collections.shuffle(unused, random);
        for (Mock mock : List.of(first, second)) {
            boolean camel = random.nextBoolean();
            String base = pick(List.of("", "/api", "/api/v2"));
            Table.Filter filter = pick(List.of(Table.Filter.values()));
            for (int count = 2 + random.nextInt(2); count > 0; count--) {
                Noun noun = unused.remove(0);
                Table table = table(base + "/" + noun.many.replace(" ", pick(List.of("-", "_"))), noun, filter);
                camelCase.put(table, camel);
                urls.add(table.serve(mock));
            }
        }
        for (Table holder : tables) {
            List<Table> targets = new ArrayList<>(tables);
            Collections.shuffle(targets, random);
            targets.remove(holder);
            int count = random.nextInt(3);
            targets.subList(0, count).forEach(target -> addReference(holder, target));
            addDecoys(holder, nouns.get(targets.get(count)));
        }
    }

    private Table table(String path, Noun noun, Table.Filter filter) {
        Table table = new Table(path).paging(pick(List.of(Table.Paging.values())));
        table.id = pick(List.of("id", "id", "id", "_id", "uuid"));
        table.items = pick(List.of("data", "items", "results", "records", noun.many.replace(' ', '_')));
        table.item = pick(List.of("", "", "data", "result"));
        table.pageSize = 4 + random.nextInt(8);
        table.maxKeys = pick(List.of(7, 25, 1000, 1000));
        table.hasGet = filter == Table.Filter.NONE || random.nextInt(5) > 0;
        table.filter(table.id, filter);
        int style = table.id.equals("uuid") ? 3 : random.nextInt(7);
        for (int n = 1, size = 3 + random.nextInt(30); n <= size; n++) {
            ObjectNode row = JsonNodeFactory.instance.objectNode();
            switch (style) {
                case 0, 1 -> row.put(table.id, n);
                case 2 -> row.put(table.id, "" + (1000 + 7 * n));
                case 3 -> row.put(table.id, uuid());
                case 4 -> row.put(table.id, noun.one.substring(0, 3) + "_" + hex(14));
                case 5 -> row.put(table.id, hex(24));
                default -> row.put(table.id, 3 * n + 40);
            }
            table.rows.add(row.put("title", "row " + hex(4)));
        }
        tables.add(table);
        nouns.put(table, noun);
        return table;
    }

    private void addReference(Table holder, Table target) {
        Noun noun = nouns.get(target);
        int kind = random.nextInt(12);
        boolean many = kind >= 10;
        String field = spell(
                holder,
                switch (kind) {
                    case 0, 1 -> noun.one;
                    case 2, 3 -> pick(ROLES) + " " + noun.one + " id";
                    case 4 -> pick(BLIND) + " id";
                    case 10 -> noun.one + " ids";
                    case 11 -> noun.many;
                    default -> noun.one + " id";
                });
        if (holder.rows.get(0).has(field)) {
            return;
        }
        for (JsonNode row : holder.rows) {
            if (many) {
                ArrayNode keys = ((ObjectNode) row).putArray(field);
                random.ints(0, target.rows.size())
                        .distinct()
                        .limit(1 + random.nextInt(3))
                        .forEach(index -> keys.add(target.rows.get(index).get(target.id)));
            } else {
                ((ObjectNode) row)
                        .set(
                                field,
                                random.nextInt(8) == 0
                                        ? null
                                        : pick(target.rows).get(target.id));
            }
        }
        holder.filter(field, random.nextInt(4) == 0 ? Table.Filter.NONE : holder.filters.get(holder.id));
        references.add(new Reference(holder, field, target));
    }

    /** Small integers under plain names, and under names that hold a list's; and a UUID that leads nowhere. */
    private void addDecoys(Table holder, Noun other) {
        List<String> names = List.of(
                pick(NUMBERS),
                pick(NUMBERS),
                pick(List.of(
                        other.one + " count",
                        "max " + other.many,
                        other.many,
                        other.one + " limit",
                        other.one + " number",
                        "external " + other.one + " id")));
        for (JsonNode row : holder.rows) {
            names.forEach(name -> ((ObjectNode) row).put(spell(holder, name), 1 + random.nextInt(3)));
            ((ObjectNode) row).put(spell(holder, "request id"), uuid());
        }
    }

    private String spell(Table table, String words) {
        return camelCase.get(table)
                ? Pattern.compile(" (.)")
                        .matcher(words)
                        .replaceAll(found -> found.group(1).toUpperCase(Locale.ROOT))
                : words.replace(' ', '_');
    }

    private String uuid() {
        return new UUID(random.nextLong(), random.nextLong()).toString();
    }

    private String hex(int length) {
        return uuid().replace("-", "").substring(0, length);
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
