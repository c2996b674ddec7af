package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.NameWords;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A resource of the draft routes file. The detectors add its lookups, references and links as they find them. */
final class DraftResource {
    /** Words that only mark a variant of a schema. */
    private static final Pattern FILLER = Pattern.compile(
            "private|nested|simple|simplified|compact|summary|ref|reference|object|response|dto|model|nullable|minimal"
                    + "|full|base|public|read|mini|stub|short|lite|basic|partial|deleted|embedded|entity|output|get"
                    + "|details?|info|resource|complete|sub|v\\d+");

    /** A lookup or a link, with its settings and the layout of its response. */
    record Call(Map<String, String> keys, ResponseLayout layout, String evidence, String doubt, boolean batch) {
        Call {
            // A list with unknown pagination is doubtful, because only part of it would be embedded.
            doubt = doubt.isEmpty() ? layout.pagingDoubt() : doubt;
        }
    }

    /**
     * A foreign key.
     *
     * @param key the field of the target that it matches
     * @param joined whether one string holds several keys, with commas between them
     */
    record Reference(
            String from, DraftResource to, String key, boolean many, boolean joined, String evidence, String doubt) {
        Reference doubting(String why) {
            return new Reference(from, to, key, many, joined, evidence, why);
        }
    }

    final OpenApiDocument api;
    final String name;
    /** The response from which this resource was detected. */
    final ResponseLayout origin;
    /** The field that identifies a row; empty if none is known. */
    final String id;

    final String idEvidence;
    /** Why its id may not be the field that its path takes; empty if that is sure. */
    final String keyDoubt;
    /** Every response that holds its rows. */
    final List<ResponseLayout> layouts = new ArrayList<>();

    final Map<String, Call> finds = new LinkedHashMap<>();
    final Map<String, Reference> references = new LinkedHashMap<>();
    final Map<String, Call> links = new LinkedHashMap<>();
    /** The nouns by which a field may name it. */
    final Set<String> stems = new LinkedHashSet<>();
    /** The words of its path's last noun, each in the singular. */
    final List<String> words;

    private final String rowStem;

    @Nullable
    Call get;

    @Nullable
    Guess idPattern;

    DraftResource(OpenApiDocument api, String name, ResponseLayout origin, PathKey key) {
        this.api = api;
        this.name = name;
        this.origin = origin;
        this.id = key.field();
        this.idEvidence = key.evidence();
        this.keyDoubt = key.doubt();
        this.words = NameWords.of(origin.endpoint().noun()).stream()
                .map(NameWords::singular)
                .toList();
        this.rowStem = schemaStem(origin.row());
        layouts.add(origin);
        stems.addAll(List.of(
                NameWords.stem(words),
                NameWords.stem(name),
                rowStem,
                NameWords.stem(String.join(" ", origin.endpoint().lastNouns()))));
        if (NameWords.of(id).size() > 1 && !NameWords.isId(NameWords.last(id)) && keyDoubt.isEmpty()) {
            // A field that is named like a key such as TaxType holds that key.
            stems.add(NameWords.stem(id));
        }
        stems.remove("");
    }

    /** Returns the stem of a schema's name, without words such as "summary" that only mark a variant of it. */
    static String schemaStem(MergedSchema schema) {
        // A $ref into the middle of another schema ends in a keyword, which names nothing.
        String name = schema.name().matches("items|schema|\\d+") ? "" : schema.name();
        // In com.example.User, the dots end a package. In issuing.card, they are part of the name.
        return NameWords.stem(NameWords.of(name.replaceAll("(?s).*\\.(?=\\p{Lu})|^Brief", "")).stream()
                .filter(word -> !FILLER.matcher(word).matches())
                .toList());
    }

    /** Whether both have the same entities, as two paths to one schema do. */
    boolean isSameKind(DraftResource other) {
        boolean sameRows =
                row().isSame(other.row()) || (api == other.api && !rowStem.isEmpty() && rowStem.equals(other.rowStem));
        return this == other || (sameRows && words.equals(other.words)) || isHomeOf(other) || other.isHomeOf(this);
    }

    /** Whether both have one schema, and only this one's path is named after it. */
    boolean isHomeOf(DraftResource other) {
        return row().isSame(other.row())
                && rowStem.endsWith(NameWords.stem(words))
                && !rowStem.endsWith(NameWords.stem(other.words));
    }

    /** Returns the words of its noun that come before this ending; none if it does not end so. */
    List<String> leadingWords(String ending) {
        for (int i = 1; i < words.size(); i++) {
            if (String.join("", words.subList(i, words.size())).equals(ending)) {
                return words.subList(0, i);
            }
        }
        return List.of();
    }

    /** The fields by which one of its entities can be looked up: its id, and any other ID that has a find. */
    private Stream<String> keys() {
        return Stream.concat(
                Stream.of(id), finds.keySet().stream().filter(NameWords::isId).filter(this::hasFind));
    }

    /** Returns the key that a short form of it has; empty if the object has none. */
    String keyIn(MergedSchema object) {
        return keys().filter(object.fields()::containsKey)
                .min(Comparator.comparing(key -> !canBeFetchedBy(key)))
                .orElse("");
    }

    /**
     * Returns the key that a field such as {@code user_id} or {@code user_name} would hold, by that last word; empty if
     * it has no such key. A user_id cannot fetch users that are keyed by login.
     */
    String keyOfKind(String kind) {
        return keys().filter(key -> NameWords.isId(kind)
                        ? isIdOfKind(key, kind)
                        : NameWords.last(key).equals(kind))
                .findFirst()
                .orElse("");
    }

    private boolean isIdOfKind(String key, String kind) {
        return key.equals(PathKey.SELF_URL)
                || key.equals(PathKey.ownId(row(), origin.endpoint().noun(), kind))
                || (NameWords.isId(NameWords.last(key))
                        && PathKey.ownId(row(), origin.endpoint().noun(), kind).isEmpty());
    }

    /** Whether its routes have the variables that the other's lookups need. */
    boolean reaches(DraftResource other) {
        return scope().containsAll(other.scope());
    }

    MergedSchema row() {
        return origin.row();
    }

    @Nullable
    MergedSchema idSchema() {
        return row().fields().get(id);
    }

    boolean hasIdOfType(String type) {
        MergedSchema schema = idSchema();
        return schema != null && schema.type().equals(type);
    }

    /** The variables that its lookups take from the route. */
    List<String> scope() {
        List<String> variables = origin.endpoint().variables;
        return origin.endpoint().endsInKey() ? variables.subList(0, variables.size() - 1) : variables;
    }

    /** Whether a reference to it would have a lookup. */
    boolean canBeFetched() {
        return canBeFetchedBy(id);
    }

    boolean canBeFetchedBy(String key) {
        return (key.equals(id) && get != null && get.doubt.isEmpty()) || hasFind(key);
    }

    /** Whether its lookups can call an operation. They all go to the server of its service. */
    boolean isServedWith(Endpoint endpoint) {
        return endpoint.server.equals(origin.endpoint().server);
    }

    boolean hasFind(String field) {
        Call find = finds.get(field);
        return find != null && find.doubt.isEmpty();
    }

    boolean hasRowSchema(MergedSchema schema) {
        return layouts.stream().anyMatch(layout -> layout.row().isSame(schema));
    }

    /** The envelope of its first list, and of its first single entity. */
    Map<String, Guess> envelope() {
        Map<String, Guess> envelope = new LinkedHashMap<>();
        for (boolean list : List.of(false, true)) {
            layouts.stream()
                    .filter(layout -> layout.isList() == list)
                    .findFirst()
                    .ifPresent(layout -> envelope.putAll(layout.envelope()));
        }
        return envelope;
    }
}
