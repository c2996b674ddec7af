package dev.inlay.gateway.internal.importer;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A resource of the draft, as the guesses about it gather. */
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

    /** A lookup or a link: its own keys, and the answer whose envelope it may need. */
    record Call(Map<String, String> keys, ResponseLayout payload, String evidence, String doubt, boolean batch) {
        Call {
            // A list that pages in some unknown way would be embedded in part.
            doubt = doubt.isEmpty() ? payload.unreadPaging() : doubt;
        }
    }

    /** A foreign key. */
    record Pointer(String from, DraftResource to, boolean many, String evidence, String doubt) {}

    final OpenApiDocument api;
    final String name;
    /** The answer that it was found by. */
    final ResponseLayout origin;
    /** The field that identifies a row; empty if none is known. */
    final String id;

    final String idEvidence;
    /** Every answer that holds its rows. */
    final List<ResponseLayout> answers = new ArrayList<>();

    final Map<String, Call> finds = new LinkedHashMap<>();
    final Map<String, Pointer> references = new LinkedHashMap<>();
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
        answers.add(origin);
        stems.addAll(List.of(NameWords.stem(origin.endpoint().noun()), NameWords.stem(name), schemaStem(origin.row())));
        stems.remove("");
    }

    /** A schema's name, less the words that tell a short form from a whole one. */
    static String schemaStem(MergedSchema shape) {
        return NameWords.stem(NameWords.of(shape.name().replaceAll("(?s).*\\.|^Brief", "")).stream()
                .filter(word -> !FILLERS.contains(word))
                .toList());
    }

    MergedSchema row() {
        return origin.row();
    }

    @Nullable
    MergedSchema idShape() {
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

    boolean isShownBy(MergedSchema shape) {
        return answers.stream().anyMatch(answer -> answer.row().isSame(shape));
    }

    /** The envelope of its first list, and of its first single entity. */
    Map<String, Guess> envelope() {
        Map<String, Guess> envelope = new LinkedHashMap<>();
        for (boolean list : List.of(false, true)) {
            answers.stream()
                    .filter(answer -> answer.isList() == list)
                    .findFirst()
                    .ifPresent(answer -> envelope.putAll(answer.envelope()));
        }
        return envelope;
    }
}
