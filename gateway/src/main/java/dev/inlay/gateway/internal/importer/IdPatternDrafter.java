package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import java.util.List;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Drafts the {@code id-pattern} of each resource whose IDs can be told apart from other text. */
final class IdPatternDrafter {
    /** Matches an ID pattern with a literal prefix. */
    private static final Pattern DISTINCTIVE = Pattern.compile(
            "\\^(?:[A-Za-z]++(?![?*{])[^.|]*\\{(?:[6-9]|\\d\\d+)(?:,\\d*)?}|[A-Za-z]++[_:-](?![?*{])[^.|]+)\\$");

    private IdPatternDrafter() {}

    /** The pattern that the document gives a resource's id; empty if it gives none. */
    static String of(DraftResource resource) {
        MergedSchema id = resource.idSchema();
        return id == null ? "" : id.text("pattern");
    }

    static void draft(List<DraftResource> resources) {
        List<DraftResource> targets =
                resources.stream().filter(DraftResource::canBeFetched).toList();
        for (DraftResource resource : targets) {
            String pattern = of(resource);
            if (DISTINCTIVE.matcher(pattern).matches() && compiles(pattern)) {
                resource.idPattern = new Guess(
                        YamlQuoting.value(pattern), "the pattern of " + resource.id, doubt(resource, targets));
            }
        }
    }

    private static String doubt(DraftResource resource, List<DraftResource> targets) {
        return !resource.scope().isEmpty()
                ? "its lookup works only on routes with {" + resource.scope().get(0) + "}"
                : targets.stream()
                        .filter(other -> other != resource
                                && other.scope().isEmpty()
                                && of(other).equals(of(resource)))
                        .map(other -> other.name + " has it too")
                        .findFirst()
                        .orElse("");
    }

    private static boolean compiles(String pattern) {
        try {
            return !Pattern.compile(pattern).matcher("").matches();
        } catch (PatternSyntaxException foreign) {
            return false;
        }
    }
}
