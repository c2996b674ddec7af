package dev.inlay.gateway.internal.doctor;

import dev.inlay.internal.config.KeyLines;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Catalog;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Collects the changes that {@code doctor --fix} may make. An envelope key is inherited, so a wrong one is changed where
 * it is set only if every response that depends on it calls for the same value, and is otherwise overridden further in.
 */
final class Remedies {
    /** A name from a response goes into the file only if nothing in it has a meaning there. */
    private static final String SAFE_PATH = "[\\p{L}\\p{N}_.@$#: -]+";

    /** What one response says of an envelope key: the path that it calls for, or null if the key must stay as it is. */
    private record Vote(
            ConfigLocation location, String key, @Nullable String path) {
        /** The maps that the key could be in, the nearest first, as far out as the one that sets it now. */
        List<List<String>> scopes() {
            List<KeyLines> all = Stream.concat(Stream.of(location.lines()), location.inherits().stream())
                    .toList();
            int set = IntStream.range(0, all.size())
                    .filter(i -> all.get(i).at(key).exists())
                    .findFirst()
                    .orElse(all.size() - 1);
            return all.subList(0, set + 1).stream().map(KeyLines::path).toList();
        }
    }

    private final Catalog catalog;
    private final KeyLines file;
    private final Set<Remedy> remedies = new LinkedHashSet<>();
    private final List<Vote> votes = new ArrayList<>();
    private final Set<List<String>> probed = new HashSet<>();

    Remedies(Catalog catalog, KeyLines file) {
        this.catalog = catalog;
        this.file = file;
    }

    void maxKeys(ConfigLocation lookup, int most) {
        remedies.add(new Remedy.Setting(
                lookup.of("max-keys").line(), List.of(lookup.lines().path()), "max-keys", Integer.toString(most)));
    }

    /** Corrects a field that no row has, if one field of the rows is surely meant, and no reference reads that already. */
    void misspelt(KeyLines at, Resource resource, JsonPath field, List<Json> rows) {
        Misspelling.surelyMeant(field, rows)
                .filter(meant -> meant.matches(SAFE_PATH) && !isReference(resource, JsonPath.of(meant), field))
                .ifPresent(meant ->
                        remedies.add(new Remedy.Respelling(at.line(), resource.name(), field.toString(), meant)));
    }

    /** Whether one field is a reference of its own, beside another that is one too and may only be optional. */
    private boolean isReference(Resource resource, JsonPath meant, JsonPath missing) {
        List<JsonPath> read = catalog.relationsOf(resource).stream()
                .flatMap(relation -> relation instanceof Relation.Forward forward
                        ? forward.reference().from().stream()
                        : Stream.of())
                .toList();
        return read.contains(meant) && read.contains(missing);
    }

    /** Notes a response to which no envelope key makes a difference, such as a bare array. */
    void indifferent(ConfigLocation location) {
        location.inherits().forEach(scope -> probed.add(scope.path()));
    }

    /** Notes that a response needs an envelope key as it is. */
    void keep(ConfigLocation location, String key) {
        change(location, key, Optional.empty());
    }

    /** Notes that an envelope key is wrong for a response, with the right path if that is sure. */
    void change(ConfigLocation location, String key, Optional<String> path) {
        indifferent(location);
        votes.add(new Vote(
                location,
                key,
                path.filter(sure -> sure.matches(SAFE_PATH) && !wouldUnhide(location, sure))
                        .orElse(null)));
    }

    /** Whether a {@code hide} path was written for the wrong envelope, and would match nothing after the change. */
    private boolean wouldUnhide(ConfigLocation location, String path) {
        return catalog.resources().values().stream()
                .filter(resource -> location.inherits().stream()
                        .anyMatch(scope -> scope.path().equals(List.of("resources", resource.name()))))
                .flatMap(resource -> resource.hide().stream())
                .anyMatch(hidden -> !hidden.parts().isEmpty()
                        && JsonPath.of(path).parts().contains(hidden.parts().get(0)));
    }

    /** The changes, in the order in which to make them. A new name for a {@code find} changes its path, so those come last. */
    List<Remedy> all() {
        Stream<Remedy> envelopes = votes.stream().flatMap(vote -> setting(vote).stream());
        return Stream.concat(envelopes, remedies.stream())
                .distinct()
                .sorted(Comparator.comparing(remedy -> remedy instanceof Remedy.Respelling))
                .toList();
    }

    private Optional<Remedy> setting(Vote vote) {
        List<List<String>> places = new ArrayList<>();
        for (List<String> scope : vote.scopes()) {
            if (vote.path == null || !allAgree(scope, vote)) {
                break;
            }
            places.add(0, scope);
        }
        return vote.path == null || places.isEmpty()
                ? Optional.empty()
                : Optional.of(new Remedy.Setting(vote.location.of(vote.key).line(), places, vote.key, vote.path));
    }

    private boolean allAgree(List<String> scope, Vote vote) {
        return (!scope.get(0).equals("services") || isWhollyProbed(scope, vote.key))
                && votes.stream()
                        .filter(other ->
                                other.key.equals(vote.key) && other.scopes().contains(scope))
                        .allMatch(other -> Objects.equals(other.path, vote.path));
    }

    /** Whether a service sets this key, and a response was seen of everything that inherits it. */
    private boolean isWhollyProbed(List<String> service, String key) {
        String name = service.get(1);
        return file.at("services", name, key).exists()
                && catalog.resources().values().stream()
                        .filter(resource -> resource.service().name().equals(name))
                        .map(resource -> file.at("resources", resource.name()))
                        .allMatch(resource -> resource.at(key).exists() || probed.contains(resource.path()))
                && IntStream.range(0, catalog.routes().size())
                        .noneMatch(i -> catalog.routes().get(i).returns() == null
                                && catalog.routes().get(i).service().name().equals(name)
                                && file.at("routes")
                                        .items()
                                        .get(i)
                                        .at("plugins")
                                        .exists());
    }
}
