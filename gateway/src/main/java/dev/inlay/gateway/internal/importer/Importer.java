package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.Draft;
import dev.inlay.gateway.internal.discovery.DraftLines;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Infers a routes file from OpenAPI documents, for {@code inlay import}. */
public final class Importer {
    private Importer() {}

    /**
     * Reads files and URLs, and drafts one file for all of them. It blocks.
     *
     * @param folder where the routes file will be, which names the documents that are files by relative paths
     * @throws InvalidDocument if a source cannot be read, or is no OpenAPI document
     */
    public static Draft draft(List<String> sources, Path folder) throws IOException {
        DocumentSet documentSet = new DocumentSet();
        List<OpenApiDocument> apis = new ArrayList<>();
        // All are opened first, so that a $ref finds a source that is named later.
        for (DocumentSet.Document document :
                sources.stream().map(documentSet::open).distinct().toList()) {
            DocumentNode root = DocumentNode.root(document);
            boolean onlySchemas = sources.size() > 1
                    && !root.get("paths").exists()
                    && root.get("components").or(root.get("definitions")).exists();
            if (!onlySchemas) {
                apis.add(new OpenApiDocument(
                        document,
                        apis.stream()
                                .flatMap(api -> api.services.values().stream())
                                .toList()));
            }
        }
        if (apis.isEmpty()) {
            throw new InvalidDocument("the sources", "none of them has 'paths'");
        }
        List<DraftResource> resources = ResourceDetector.of(apis);
        relate(resources);
        DraftLines lines = DraftWriter.write(apis, resources, folder);
        return Draft.checked(lines, warnings(documentSet, apis, resources));
    }

    private static void relate(List<DraftResource> resources) {
        LinkDetector links = new LinkDetector(resources);
        resources.forEach(FindDetector::byId);
        resources.forEach(links::declared);
        IdPatternDrafter.draft(resources);
        ReferenceDetector.guess(resources);
        resources.forEach(NestedTargets::resolve);
        for (DraftResource resource : resources) {
            resource.references.forEach((name, reference) -> {
                if (reference.doubt().isEmpty()) {
                    FindDetector.byReference(resource, name, reference);
                }
            });
        }
        resources.forEach(links::nested);
    }

    private static List<String> warnings(
            DocumentSet documentSet, List<OpenApiDocument> apis, List<DraftResource> resources) {
        List<String> warnings = new ArrayList<>();
        documentSet
                .unfollowed()
                .forEach(reference -> warnings.add(
                        "a $ref to " + reference + " was not followed; name it as a source to have it read"));
        for (OpenApiDocument api : apis) {
            String source = api.root.document().displayName;
            api.services.forEach((server, service) -> {
                if (ServerUrls.url(service, api.root, server).yaml().contains(ServerUrls.NO_HOST)) {
                    warnings.add(source + " names no host; set the url of the service '" + service + "'");
                }
            });
            if (resources.stream().noneMatch(resource -> resource.api == api)) {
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
}
