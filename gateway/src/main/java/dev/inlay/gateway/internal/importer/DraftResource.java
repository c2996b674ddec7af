package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.NameWords;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A resource of the draft routes file. The detectors add its lookups, references and links as they find them. */
final class DraftResource {
    private static final Set<String> FILLERS = Set.of(
            "private",
            "nested",
            "simple",
            "simplified",
            "compact",
            "summary",
            "ref",
            "reference",
            "object",
            "response",
            "dto",
            "model",
            "nullable",
            "minimal",
            "full",
            "base",
            "public",
            "read");

    /** A lookup or a link, with its settings and the layout of its response. */
    record Call(Map<String, String> keys, ResponseLayout layout, String evidence, String doubt, boolean batch) {
        Call {
            // A list with unknown pagination is doubtful, because only part of it would be embedded.
            doubt = doubt.isEmpty() ? layout.pagingDoubt() : doubt;
        }
    }

    /** A foreign key. */
    record Reference(String from, DraftResource to, boolean many, String evidence, String doubt) {}

    final OpenApiDocument api;
    final String name;
    /** The response from which this resource was detected. */
    final ResponseLayout origin;
    /** The field that identifies a row; empty if none is known. */
    final String id;

    final String idEvidence;
    /** Every response that holds its rows. */
    final List<ResponseLayout> layouts = new ArrayList<>();

    final Map<String, Call> finds = new LinkedHashMap<>();
    final Map<String, Reference> references = new LinkedHashMap<>();
    final Map<String, Call> links = new LinkedHashMap<>();
    /** The nouns by which a field may name it. */
    final Set<String> stems = new LinkedHashSet<>();

    @Nullable
    Call get;

    @Nullable
    Guess idPattern;

    DraftResource(OpenApiDocument api, String name, ResponseLayout origin, String id, String idEvidence) {
        this.api = api;
        this.name = name;
        this.origin = origin;
        this.id = id;
        this.idEvidence = idEvidence;
        layouts.add(origin);
        stems.addAll(List.of(NameWords.stem(origin.endpoint().noun()), NameWords.stem(name), schemaStem(origin.row())));
        stems.remove("");
    }

    /** Returns the stem of a schema's name, without words such as "summary" that only mark a variant of it. */
    static String schemaStem(MergedSchema schema) {
        return NameWords.stem(NameWords.of(schema.name().replaceAll("(?s).*\\.|^Brief", "")).stream()
                .filter(word -> !FILLERS.contains(word))
                .toList());
    }

    MergedSchema row() {
        return origin.row();
    }

    @Nullable
    MergedSchema idSchema() {
        return row().fields().get(id);
    }

    /** The variables that its lookups take from the route. */
    List<String> scope() {
        List<String> variables = origin.endpoint().variables;
        return origin.endpoint().endsInKey() ? variables.subList(0, variables.size() - 1) : variables;
    }

    /** Whether a reference to it would have a lookup. */
    boolean canBeFetched() {
        return (get != null && get.doubt.isEmpty()) || hasFind(id);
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
