package dev.inlay.gateway.internal.doctor;

import static java.util.Objects.requireNonNull;

import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.internal.load.LinkUrls;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Envelope;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.model.Template;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks that each variable of a link is filled from the field that its URL takes, so that it leads to the row's own data. */
record LinkVariableCheck(
        Resource holder, Relation.Link link, List<Json> rows, ProbeClient client, Map<String, String> routeVariables) {
    private static final int ROWS_TRIED = 3;

    /** The field that a variable should be filled from, and how that showed. */
    private record Evidence(String field, String text) {}

    /** Reports a variable that is filled from the wrong field, and says whether there was one. */
    boolean findsWrongField(ConfigLocation location, Report report) {
        UrlKeyHints hints = new UrlKeyHints(holder, rows);
        for (Template.Variable variable : link.lookup().url().variables()) {
            JsonPath used = link.variables().get(variable.name());
            if (used == null || link.lookup().url().isWholeUrl() || !hints.identifiesRow(used)) {
                continue;
            }
            Optional<Evidence> evidence = fromParentUrl(hints, variable.name(), used)
                    .or(() -> fromMissingRows(hints, variable.name(), used))
                    .or(() -> fromWayBack(used));
            if (evidence.isPresent()) {
                report.fault(
                        location.of("url"),
                        location.name() + " fills {" + variable.name() + "} from the wrong field: "
                                + evidence.get().text,
                        "write {" + evidence.get().field + "} for {" + variable.name() + "}");
                return true;
            }
        }
        return false;
    }

    /** {@code /issues/7/notes} belongs to the row at {@code /issues/7}, which must therefore be the row that has the link. */
    private Optional<Evidence> fromParentUrl(UrlKeyHints hints, String variable, JsonPath used) {
        String text = link.lookup().url().toString();
        int at = text.indexOf("/{" + variable + "}/");
        if (at < 0 || text.lastIndexOf('?', at) >= 0) {
            return Optional.empty();
        }
        Template parent = new Template(text.substring(0, at) + "/{" + variable + "}");
        return hints.find(used, (row, key) -> {
                    String url = expand(parent, row, Map.of(variable, key));
                    return url == null ? null : client.asLookup(link.target(), url, Envelope.BARE);
                })
                // A service may take one field for the row itself, and another for what lies below it.
                .filter(mismatch -> mismatch.wrong().isSuccessful()
                        || (!hasRows(mismatch.row(), variable, used)
                                && hasRows(mismatch.row(), variable, JsonPath.of(mismatch.field()))))
                .map(mismatch -> new Evidence(mismatch.field(), mismatch.text()));
    }

    /** The link is a 404 for every row that is tried, and works for all of them with another field. */
    private Optional<Evidence> fromMissingRows(UrlKeyHints hints, String variable, JsonPath used) {
        List<Json> tried = rows.subList(0, Math.min(rows.size(), ROWS_TRIED));
        if (tried.isEmpty()
                || !tried.stream()
                        .allMatch(row -> follow(row, variable, used)
                                .filter(ProbeResult::isAbsent)
                                .isPresent())) {
            return Optional.empty();
        }
        return hints.alternatives(tried.get(0), used).stream()
                .filter(field -> tried.stream()
                        .allMatch(row -> follow(row, variable, JsonPath.of(field))
                                .filter(ProbeResult::isSuccessful)
                                .isPresent()))
                .findFirst()
                .map(field -> new Evidence(field, "it is a 404 for every row tried, and works with '" + field + "'"));
    }

    /** The rows that the link leads to say, in a field such as {@code issue_id}, that they belong to another row. */
    private Optional<Evidence> fromWayBack(JsonPath used) {
        if (holder.id().size() != 1 || link.target() == holder) {
            return Optional.empty();
        }
        JsonPath id = holder.id().get(0);
        for (Json row : rows.subList(0, Math.min(rows.size(), ROWS_TRIED))) {
            Key sent = UrlKeyHints.key(row, used);
            Optional<ProbeResult> result = follow(row, Map.of());
            List<Key> owners = result.stream()
                    .flatMap(found -> found.rows.stream())
                    .flatMap(this::owners)
                    .distinct()
                    .toList();
            if (sent == null || owners.size() != 1 || owners.contains(sent)) {
                continue;
            }
            Optional<Evidence> evidence = rows.stream()
                    .filter(other -> owners.contains(UrlKeyHints.key(other, id))
                            && !Objects.equals(UrlKeyHints.key(other, id), UrlKeyHints.key(row, id)))
                    .flatMap(other -> UrlKeyHints.fieldsHolding(other, sent))
                    .filter(field -> new UrlKeyHints(holder, rows).identifiesRow(JsonPath.of(field)))
                    .findFirst()
                    .map(field -> new Evidence(
                            field,
                            result.orElseThrow().call + " gives what belongs to the row whose '" + field + "' is "
                                    + sent));
            if (evidence.isPresent()) {
                return evidence;
            }
        }
        return Optional.empty();
    }

    private Stream<Key> owners(Json related) {
        return related.children().stream()
                .filter(member -> {
                    List<String> words = related.isObject() ? NameWords.of(member.name()) : List.of();
                    return words.size() > 1
                            && words.get(words.size() - 1).equals("id")
                            && NameWords.stem(words.subList(0, words.size() - 1))
                                    .equals(NameWords.stem(holder.name()));
                })
                .flatMap(member -> Stream.ofNullable(Key.of(member)));
    }

    private boolean hasRows(Json row, String variable, JsonPath field) {
        return follow(row, variable, field)
                .filter(result -> !result.rows.isEmpty())
                .isPresent();
    }

    private Optional<ProbeResult> follow(Json row, String variable, JsonPath field) {
        return Optional.ofNullable(UrlKeyHints.key(row, field)).flatMap(key -> follow(row, Map.of(variable, key)));
    }

    private Optional<ProbeResult> follow(Json row, Map<String, Key> replaced) {
        return Optional.ofNullable(expand(link.lookup().url(), row, replaced))
                .map(url -> client.lookup(link.target(), link.lookup(), List.of(Key.of(url))));
    }

    /** The URL that the link has for a row; null if the row lacks a variable. */
    @Nullable
    String url(Json row) {
        return expand(link.lookup().url(), row, Map.of());
    }

    private @Nullable String expand(Template template, Json row, Map<String, Key> replaced) {
        Template.Values values = variable -> {
            JsonPath path = link.variables().get(variable.name());
            if (path == null) {
                return List.of(requireNonNull(routeVariables.get(variable.name().substring(Template.ROUTE.length()))));
            }
            Key other = replaced.get(variable.name());
            return (other != null ? List.of(other) : ResponseHints.keys(List.of(row), List.of(path)))
                    .stream().map(Key::text).toList();
        };
        return LinkUrls.expand(template, values);
    }
}
