package dev.inlay.gateway.internal.learn;

import dev.inlay.model.Percent;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Chooses three requests that show what a draft can do. A shell variable stands in for each credential. */
record SuggestedRequests(Inventory inventory) {
    private static final String GATEWAY = "http://localhost:8080";

    /** {@code reference} names the reference or link itself, also for its way back. */
    private record Relationship(LearnedResource from, String name, String reference) {}

    List<String> commands() {
        List<LearnedResource> lists =
                inventory.resources().stream().filter(LearnedResource::hasList).toList();
        List<Relationship> forward = new ArrayList<>();
        List<Relationship> back = new ArrayList<>();
        for (LearnedResource holder : inventory.resources()) {
            holder.links.keySet().forEach(name -> forward.add(new Relationship(holder, name, name)));
            holder.references.forEach((name, reference) -> {
                if (reference.doubt().isEmpty()) {
                    forward.add(new Relationship(holder, name, name));
                }
                if (Relationships.leadsBack(holder, reference)) {
                    back.add(new Relationship(reference.to(), Relationships.inverse(holder, name, reference), name));
                }
            });
        }
        forward.removeIf(each -> !lists.contains(each.from));
        back.removeIf(each -> !lists.contains(each.from));
        if (forward.isEmpty() && back.isEmpty()) {
            return lists.stream()
                    .limit(1)
                    .flatMap(list -> Stream.of("*&limit=1", "*&limit=2&offset=1", "count()")
                            .map(value -> command(list, "select", value)))
                    .toList();
        }
        Relationship first = (forward.isEmpty() ? back : forward).get(0);
        Relationship second = forward.isEmpty() ? first : forward.get(forward.size() - 1);
        Relationship third = back.isEmpty() ? first : back.get(0);
        return List.of(
                command(first.from, "expand", Percent.encode(first.name)),
                command(second.from, "include", Percent.encode(second.name)),
                command(third.from, "select", "*," + embed(third) + "(*)&limit=3"));
    }

    /** A name that is also a resource's needs a hint, if {@code select} would find several ways to that resource. */
    private String embed(Relationship relationship) {
        String name = Percent.encode(relationship.name);
        long ways = inventory.resources().stream()
                .filter(other -> other.name.equals(relationship.name))
                .mapToLong(other -> ways(relationship.from, other) + ways(other, relationship.from))
                .sum();
        return ways > 1 ? name + "!" + Percent.encode(relationship.reference) : name;
    }

    private static long ways(LearnedResource from, LearnedResource to) {
        return from.references.values().stream()
                        .filter(each -> each.to() == to && each.doubt().isEmpty())
                        .count()
                + from.links.values().stream().filter(each -> each.to() == to).count();
    }

    private String command(LearnedResource list, String plugin, String value) {
        LearnedService service = list.service;
        String headers = service.forwardHeaders.stream()
                .map(name -> "-H \"" + name.replaceAll("[$`!]", "\\\\$0") + ": " + variable(name) + "\" ")
                .collect(Collectors.joining());
        String query = service.forwardQuery.stream()
                .map(name -> "\"&" + Percent.encode(name) + "=" + variable(name) + "\"")
                .collect(Collectors.joining());
        String target = new LearnedRoutes(inventory).prefix(service) + list.address.path() + "?"
                + LearnedRoutes.parameter(service, plugin) + "=" + value;
        return "curl " + headers + "'" + GATEWAY + target.replace("'", "%27") + "'" + query;
    }

    private static String variable(String name) {
        return "$" + name.toUpperCase(Locale.ROOT).replaceAll("\\W", "_");
    }
}
