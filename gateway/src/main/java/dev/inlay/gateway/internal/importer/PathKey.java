package dev.inlay.gateway.internal.importer;

import static java.util.Objects.requireNonNull;

import dev.inlay.gateway.internal.discovery.NameWords;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The field of a row that fills the last variable of its path, as {@code id} does in {@code /users/{user_id}}. A wrong
 * field would embed another entity without any error, so it is sure only where the document leaves no choice.
 *
 * @param doubt why it may be another field; empty if it is sure
 */
record PathKey(String field, String evidence, String doubt) {
    /** The id of a HAL row that has no other. */
    static final String SELF_URL = "_links.self.href";

    static final PathKey BY_SELF_URL = new PathKey(SELF_URL, "a HAL row is known by its own URL", "");

    /** Returns null if no field of the row could fill the variable. */
    static @Nullable PathKey of(Endpoint endpoint, MergedSchema row) {
        String variable = endpoint.variables.get(endpoint.variables.size() - 1);
        Parameter parameter = endpoint.pathParameter(variable);
        // {issueIdOrKey} takes either, so the first will do.
        List<String> all = NameWords.of(variable);
        List<String> words = all.indexOf("or") > 0 ? all.subList(0, all.indexOf("or")) : all;
        String last = words.isEmpty() ? "" : NameWords.singular(words.get(words.size() - 1));
        boolean saysId = NameWords.isId(last) || last.equals("identifier");
        List<String> thing = saysId ? words.subList(0, words.size() - 1) : words;
        String id = ownId(row, endpoint.noun(), last);
        String named = field(row, name -> NameWords.stem(name).equals(NameWords.stem(words)));
        String evidence = "it is what {" + variable + "} names";
        boolean agrees = !id.isEmpty() && agrees(parameter, row, id, saysId, named);
        if (agrees && (isThing(thing, endpoint, row) || isThing(words, endpoint, row))) {
            return new PathKey(id, evidence, "");
        }
        if (!named.isEmpty() && !named.equals(id)) {
            return new PathKey(named, evidence, "");
        }
        List<String> described = new Description(parameter.description()).subject();
        if (agrees
                && ((saysId && resembles(thing, endpoint, row))
                        || (!described.isEmpty() && isThing(described, endpoint, row)))) {
            return new PathKey(id, evidence, "");
        }
        String part = field(
                row,
                name -> NameWords.stem(name).equals(last)
                        || (name.equals("login") && NameWords.stem(words).equals("username")));
        if (!saysId
                && !part.isEmpty()
                && (part.equals("login")
                        || isThing(words, endpoint, row)
                        || resembles(words.subList(0, words.size() - 1), endpoint, row))) {
            return new PathKey(part, evidence, "");
        }
        if (id.isEmpty() && row.isHal() && saysId && isThing(thing, endpoint, row)) {
            return BY_SELF_URL;
        }
        Optional<PathKey> other = id.isEmpty() && saysId && isThing(thing, endpoint, row)
                ? firstId(row, endpoint, variable)
                : Optional.empty();
        return other.isPresent() ? other.get() : likeliest(row, variable, parameter, saysId ? id : part, id);
    }

    /** Returns the field by which a row is usually known, such as {@code id} or {@code InvoiceID}; empty if none. */
    static String ownId(MergedSchema row, String noun) {
        return ownId(row, noun, "id");
    }

    /** The same, but where a row has both {@code id} and {@code uuid}, the one that this word prefers. */
    static String ownId(MergedSchema row, String noun, String preferred) {
        String word = NameWords.isId(preferred) ? preferred : "id";
        List<String> nouns = List.of(NameWords.stem(noun), DraftResource.schemaStem(row), NameWords.last(noun));
        return Stream.<Predicate<String>>of(
                        word::equalsIgnoreCase,
                        name -> !word.equals("id")
                                && nouns.contains(withoutId(name))
                                && NameWords.last(name).equals(word),
                        "id"::equalsIgnoreCase,
                        NameWords::isId,
                        name -> nouns.subList(0, 2).contains(withoutId(name)),
                        name -> nouns.contains(withoutId(name)))
                .map(test -> field(row, test))
                .filter(name -> !name.isEmpty())
                .findFirst()
                .orElse("");
    }

    /** The stem of a name such as {@code order_id} without its last word; for any other name, a stem that none has. */
    private static String withoutId(String name) {
        List<String> words = NameWords.of(name);
        return words.size() > 1 && NameWords.isId(NameWords.last(name))
                ? NameWords.stem(words.subList(0, words.size() - 1))
                : "-";
    }

    /** Whether the id has the variable's type. Many documents call every variable a string, even {@code {id}}. */
    private static boolean agrees(Parameter variable, MergedSchema row, String field, boolean saysId, String named) {
        MergedSchema id = requireNonNull(row.fields().get(field));
        String wanted = variable.schema().type();
        String type = id.type();
        if (!saysId
                && variable.description()
                        .matches("(?is)(?!.*\\b(id|identifier|uuid)\\b).*\\b((user)?name|slug)\\b.*")) {
            return false;
        }
        if (wanted.isEmpty() || type.isEmpty() || wanted.equals(type)) {
            return true;
        }
        if (!saysId || !(named.isEmpty() || named.equals(field))) {
            return false;
        }
        // A number may be written as a string in the row, unless the row has another number for the path to take.
        return wanted.equals("string")
                ? !variable.schema().isUuid()
                : !id.isUuid()
                        && id.text("example").matches("\\d*")
                        && row.fields().entrySet().stream()
                                .noneMatch(other -> other.getValue().type().equals("integer")
                                        && NameWords.last(other.getKey()).matches("number|no|i?id|index|serial|key"));
    }

    /** Whether the words are empty or name the row, in full or by the end of its name. */
    private static boolean isThing(List<String> words, Endpoint endpoint, MergedSchema row) {
        String stem = NameWords.stem(words);
        return NameWords.stem(endpoint.noun()).endsWith(stem)
                || DraftResource.schemaStem(row).endsWith(stem)
                || stem.equals(NameWords.stem(String.join(" ", endpoint.lastNouns())));
    }

    /** Whether the words are another name for the row, as {@code lb} and {@code database_cluster} may be. */
    private static boolean resembles(List<String> words, Endpoint endpoint, MergedSchema row) {
        List<String> noun = NameWords.of(endpoint.noun());
        String stem = NameWords.stem(words);
        return isThing(words, endpoint, row)
                || stem.equals(noun.stream().map(word -> word.substring(0, 1)).collect(Collectors.joining()))
                || (!noun.isEmpty() && stem.contains(NameWords.stem(noun)))
                || (words.size() > 1 && isThing(words.subList(words.size() - 1, words.size()), endpoint, row));
    }

    /** An ID under a name such as TimesheetEntryID. It is sure only if it is alone, and begins with the row's noun. */
    private static Optional<PathKey> firstId(MergedSchema row, Endpoint endpoint, String variable) {
        List<String> ids = row.fields().keySet().stream()
                .filter(name -> !withoutId(name).equals("-")
                        && !field(row, name::equals).isEmpty())
                .toList();
        if (ids.isEmpty()) {
            return Optional.empty();
        }
        boolean sure = ids.size() == 1 && NameWords.stem(ids.get(0)).startsWith(NameWords.stem(endpoint.noun()));
        return Optional.of(new PathKey(ids.get(0), "its first ID field", sure ? "" : doubt(variable)));
    }

    private static String doubt(String variable) {
        return "the document does not say which field fills {" + variable + "}, so check 'id' first";
    }

    private static @Nullable PathKey likeliest(
            MergedSchema row, String variable, Parameter parameter, String first, String id) {
        Stream<String> usual = parameter.schema().type().equals("integer")
                ? Stream.of("number", "iid", "index")
                : Stream.of("login", "username", "slug", "key", "code", "name");
        return Stream.of(Stream.of(first), usual, Stream.of(id))
                .flatMap(Function.identity())
                .filter(name -> row.fields().containsKey(name))
                .findFirst()
                .map(name -> new PathKey(name, "the field most like {" + variable + "}", doubt(variable)))
                .orElse(null);
    }

    private static String field(MergedSchema row, Predicate<String> named) {
        return row.fields().entrySet().stream()
                .filter(field -> named.test(field.getKey()) && field.getValue().isKey())
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse("");
    }
}
