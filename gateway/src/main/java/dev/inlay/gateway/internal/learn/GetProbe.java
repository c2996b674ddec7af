package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Learns how one row of a resource is fetched, and how its service marks a failure in a 2xx body. */
record GetProbe(LearnedResource resource) {
    private static final Pattern SAFE_ERROR = Pattern.compile("[\\w.-]+|\\{[\\w.-]+: \\w+}");
    /** How many other keys, such as a slug, are tried in a row's path where its id does not work. */
    private static final int MAX_OTHER_KEYS = 2;

    void learn() {
        KeyReader id = resource.id;
        if (id != null && !resource.rows.isEmpty() && !byPath(id)) {
            List<String> others = IdFields.keyFields(resource).stream()
                    .filter(field ->
                            !field.equals(id.path()) && !field.matches("(?i).*email") && !Recording.isCredential(field))
                    .limit(MAX_OTHER_KEYS)
                    .toList();
            for (String field : others) {
                if (byPath(new KeyReader(field))) {
                    break;
                }
            }
        }
        if (!resource.envelope.containsKey("error") && !resource.items.equals(".")) {
            errorByForm();
        }
    }

    /** Tries a field's keys in the path of a row, and adds the lookup that works. Returns whether one does. */
    boolean byPath(KeyReader field) {
        // A row whose id is also its number cannot show which of the two the path takes.
        List<String> keyFields = IdFields.keyFields(resource);
        List<String> keys = field.in(resource.rows.stream()
                .sorted(Comparator.comparing((Json row) -> keyFields.stream()
                        .filter(other -> !other.equals(field.path()))
                        .anyMatch(other -> new KeyReader(other).in(row).equals(field.in(row)))))
                .toList());
        boolean isId = field.path().equals(resource.idField());
        for (LearnedLookup candidate : candidates(keys, isId ? "{id}" : "{key}")) {
            List<String> tried = keys.stream()
                    .filter(key -> resource.isLive() || fetch(candidate, key).isSuccessful())
                    .limit(2)
                    .toList();
            Optional<String> place = tried.stream().findFirst().flatMap(key -> place(candidate, field, key));
            if (place.isPresent()
                    && tried.stream()
                            .allMatch(key -> place(candidate, field, key).equals(place))) {
                LearnedLookup proved =
                        candidate.because("it gave the row of " + (tried.size() == 1 ? "a key" : "each of two keys"));
                add(proved, field, place.get(), fetch(candidate, tried.get(0)).json());
                errorOfAbsentRow(candidate, keys);
                return true;
            }
        }
        return false;
    }

    private List<LearnedLookup> candidates(List<String> keys, String variable) {
        Address list = resource.address;
        String base = list.rowBase();
        LearnedLookup odata = new LearnedLookup(base + "(" + variable + ")");
        return Stream.concat(
                        Stream.of(list.ending(), "", "/")
                                .distinct()
                                .map(end -> new LearnedLookup(base + "/" + variable + end)),
                        Stream.of(odata, odata.with("quote", "'"))
                                .filter(any -> resource.items.matches("value|d\\.results")))
                .filter(candidate -> !keys.isEmpty())
                .toList();
    }

    private Observation fetch(LearnedLookup lookup, String key) {
        String target = lookup.target(List.of(key));
        return target == null ? Observation.unknown(resource.address, "") : resource.fetch(target);
    }

    /** The path of the object, or of the array of one, that has this key in the response for it. */
    private Optional<String> place(LearnedLookup lookup, KeyReader field, String key) {
        Json body = fetch(lookup, key).json();
        Predicate<Json> isRow = row -> field.in(row).equals(List.of(key));
        List<Json> listed = JsonPath.of(body.isArray() ? "." : resource.items).all(body);
        // A response may have the row under its key, which is data.
        return ResponseHints.object(body, isRow)
                .filter(path -> ResponseShapes.isPlainPath(path)
                        && !List.of(path.split("\\.")).contains(key))
                .or(() -> listed.size() == 1 && isRow.test(listed.get(0))
                        ? Optional.of(body.isArray() ? "." : resource.items)
                        : Optional.empty());
    }

    private void add(LearnedLookup lookup, KeyReader field, String place, Json body) {
        boolean isId = field.path().equals(resource.idField());
        if (JsonPath.of(place).meetsArray(body)) {
            resource.finds.put(
                    field.path(),
                    new LearnedLookup(lookup.url().replace("{id}", "{key}"), lookup.settings(), lookup.evidence())
                            .because("it responds with a list of one"));
            return;
        }
        resource.envelope.putIfAbsent("item", new Guess(YamlQuoting.value(place), lookup.url() + " has its row there"));
        if (isId) {
            resource.get = lookup;
        } else {
            resource.finds.put(field.path(), lookup.with("one", "true"));
        }
    }

    private void errorOfAbsentRow(LearnedLookup lookup, List<String> keys) {
        Json body = fetch(lookup, IdFields.madeUp(keys, 1).get(0)).json();
        ResponseHints.error(body)
                .filter(setting -> SAFE_ERROR.matcher(setting).matches())
                .ifPresent(setting -> setError(setting, "a 2xx response for an unknown key looks so"));
    }

    /** An envelope that says {@code ok: true}, or has an empty {@code error}, says the opposite on a failure. */
    private void errorByForm() {
        List<Json> members = resource.first.json().children();
        Stream<String> flags = members.stream()
                .filter(member ->
                        member.name().matches("(?i)ok|success") && member.text().equals("true"))
                .map(member -> "{" + member.name() + ": false}");
        Stream<String> errors = members.stream()
                .filter(member ->
                        member.name().matches("(?i)errors?") && member.text().matches("null|false|\\[\\s*]|"))
                .map(Json::name);
        Stream.concat(flags, errors)
                .findFirst()
                .ifPresent(setting -> setError(setting, "the list's envelope has that member beside its rows"));
    }

    /** A row that is not wrapped must never be taken for a failure because of a field of its own. */
    private void setError(String setting, String evidence) {
        JsonPath path = JsonPath.of(setting.replaceAll("^\\{|:.*", ""));
        Guess item = resource.envelope.get("item");
        boolean wrapped = item != null && !item.yaml().equals(".");
        if (wrapped || resource.rows.stream().allMatch(row -> path.get(row) == null)) {
            resource.envelope.putIfAbsent("error", new Guess(setting, evidence));
        }
    }
}
