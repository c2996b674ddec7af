package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.NameWords;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Drafts a service's {@code created}. An undo deletes only rows whose POST had one of these statuses. So a missing 200
 * leaves orphans behind, and a wrong one deletes a row that was there before.
 */
final class CreatedStatuses {
    private static final Pattern READS = Pattern.compile("get|list|search|lookup|query|fetch|find|retrieve|filter");
    private static final Pattern CREATES = Pattern.compile("create|add|new|insert");
    private static final Pattern UPSERTS = Pattern.compile(
            ".*\\b(upsert|(update|get|find|replace) or (create|add)|(create|add) or (update|replace|get))\\b.*");

    private CreatedStatuses() {}

    /** Returns the setting for one server of a document, unless the default of 201 will do. */
    static Optional<Guess> of(OpenApiDocument api, String server, List<DraftResource> resources) {
        List<Endpoint> posts =
                api.posts.stream().filter(post -> post.server.equals(server)).toList();
        // Beside a 201, a 200 means that the row was there before.
        if (posts.stream().anyMatch(post -> post.successes().containsAll(Set.of("200", "201")))) {
            return Optional.empty();
        }
        Set<String> collections = resources.stream()
                .flatMap(resource -> resource.layouts.stream())
                .map(layout -> layout.isList()
                        ? layout.endpoint().normalizedPath()
                        : layout.endpoint().endsInKey() ? layout.endpoint().parentPath() : "")
                .collect(Collectors.toSet());
        List<Endpoint> creating = posts.stream()
                .filter(post -> post.successes().equals(Set.of("200")) && creates(post, collections))
                .toList();
        String doubt = creating.stream()
                .filter(post -> phrases(post)
                        .anyMatch(words ->
                                UPSERTS.matcher(String.join(" ", words)).matches()))
                .map(post -> post + " may also update a row, which an undo would then delete")
                .findFirst()
                .orElse("");
        return creating.stream()
                .findFirst()
                .map(post -> new Guess("[200, 201]", post + " creates, and answers only 200", doubt));
    }

    private static boolean creates(Endpoint post, Set<String> collections) {
        boolean saysCreates = phrases(post).flatMap(List::stream).anyMatch(CREATES.asMatchPredicate());
        boolean saysReads = READS.matcher(post.noun().toLowerCase(Locale.ROOT)).matches()
                || phrases(post).flatMap(List::stream).anyMatch(READS.asMatchPredicate());
        if (post.endsInKey() || NameWords.last(post.noun()).matches("search|query|lookup")) {
            return false;
        }
        if (CREATES.matcher(post.noun()).matches()) {
            return collections.contains(post.parentPath());
        }
        ResponseLayout layout = ResponseLayout.of(post);
        return collections.contains(post.normalizedPath())
                && (saysCreates || (!saysReads && (layout == null || !layout.isList())));
    }

    /** The words of its {@code operationId} and of its summary, each in the singular. */
    private static Stream<List<String>> phrases(Endpoint post) {
        return Stream.of("operationId", "summary")
                .map(key -> NameWords.of(post.operation.get(key).text()).stream()
                        .map(NameWords::singular)
                        .toList());
    }
}
