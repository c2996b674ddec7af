package dev.inlay.gateway.internal.importer;

import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.InvalidRoutesFile;
import dev.inlay.internal.config.PluginRegistry;
import dev.inlay.model.Catalog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A routes file, guessed from OpenAPI documents.
 *
 * @param catalog what the text says, as the gateway reads it
 * @param doubts how many guesses are commented out
 * @param warnings what the user must know beyond the text
 */
public record Draft(String text, Catalog catalog, int doubts, List<String> warnings) {
    /**
     * Reads files and URLs, and drafts one file for all of them. It blocks.
     *
     * @throws InvalidDocument if a source cannot be read, or is no OpenAPI document
     */
    public static Draft of(List<String> sources) throws IOException {
        DocumentSet library = new DocumentSet();
        List<OpenApiDocument> apis = new ArrayList<>();
        // All are opened first, so that a $ref finds a source that is named later.
        for (DocumentSet.Document document :
                sources.stream().map(library::open).distinct().toList()) {
            DocumentNode root = DocumentNode.root(document);
            boolean onlySchemas = sources.size() > 1
                    && !root.get("paths").exists()
                    && root.get("components").or(root.get("definitions")).exists();
            if (!onlySchemas) {
                apis.add(new OpenApiDocument(
                        document, apis.stream().map(api -> api.name).toList()));
            }
        }
        if (apis.isEmpty()) {
            throw new InvalidDocument("the sources", "none of them has 'paths'");
        }
        List<DraftResource> sketches = ResourceDetector.of(apis);
        relate(sketches);
        DraftLines lines = DraftWriter.write(apis, sketches);
        return new Draft(lines.toString(), load(lines.toString()), lines.doubts(), warnings(library, apis, sketches));
    }

    private static void relate(List<DraftResource> sketches) {
        LinkDetector links = new LinkDetector(sketches);
        sketches.forEach(FindDetector::byId);
        sketches.forEach(links::declared);
        ReferenceDetector.guess(sketches);
        for (DraftResource sketch : sketches) {
            sketch.references.forEach((name, reference) -> {
                if (reference.doubt().isEmpty()) {
                    FindDetector.byReference(sketch, name, reference);
                }
            });
        }
        sketches.forEach(links::nested);
    }

    private static List<String> warnings(
            DocumentSet library, List<OpenApiDocument> apis, List<DraftResource> sketches) {
        List<String> warnings = new ArrayList<>();
        library.unfollowed()
                .forEach(reference -> warnings.add(
                        "a $ref to " + reference + " was not followed; name it as a source to have it read"));
        for (OpenApiDocument api : apis) {
            String source = api.root.document().shown;
            if (api.url().yaml().contains(OpenApiDocument.NO_HOST)) {
                warnings.add(source + " names no host; set the url of the service '" + api.name + "'");
            }
            if (sketches.stream().noneMatch(sketch -> sketch.api == api)) {
                warnings.add(source + " has no GET with a schema of objects, so its service is only proxied");
            }
            List<String> odd = api.root.get("paths").keys().stream()
                    .filter(path -> !path.startsWith("x-") && !Endpoint.isUsable(path))
                    .toList();
            if (!odd.isEmpty()) {
                warnings.add(source + " has paths that no route can spell, which were left out: " + odd.get(0)
                        + (odd.size() > 1 ? " and " + (odd.size() - 1) + " more" : ""));
            }
        }
        return warnings.stream().map(YamlQuoting::oneLine).toList();
    }

    /** Reads the text as {@code check} would, so that a draft that fails is never handed out. */
    private static Catalog load(String text) throws IOException {
        Path file = Files.createTempFile("inlay-draft", ".yaml");
        try {
            return Configuration.read(Files.writeString(file, text), Map.of(), new PluginRegistry(List.of()))
                    .catalog();
        } catch (InvalidRoutesFile refused) {
            throw new InvalidDocument(
                    "the draft",
                    "it would not pass check, which is a fault in import: "
                            + refused.faults().get(0).replace(file + ":", "line "));
        } finally {
            Files.deleteIfExists(file);
        }
    }
}
