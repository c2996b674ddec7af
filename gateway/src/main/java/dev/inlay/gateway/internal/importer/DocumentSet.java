package dev.inlay.gateway.internal.importer;

import dev.inlay.model.Percent;
import java.io.IOException;
import java.net.URI;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Loads the documents of one import. A {@code $ref} may lead to a source that the user named, or from one local file to
 * another by a relative path. Nothing else is ever opened.
 */
public final class DocumentSet {
    /** A parsed document. Its {@code displayName} contains no credentials. */
    public static final class Document {
        final DocumentSet documentSet;
        final URI location;
        final String displayName;
        final @Nullable Object root;

        private Document(DocumentSet documentSet, URI location, String displayName, byte[] bytes) {
            this.documentSet = documentSet;
            this.location = location;
            this.displayName = displayName;
            this.root = DocumentParser.parse(bytes, displayName);
        }

        public URI location() {
            return location;
        }

        /**
         * The top of the document.
         *
         * @throws InvalidDocument if it is neither OpenAPI 3 nor Swagger 2
         */
        public DocumentNode openApiRoot() {
            DocumentNode top = DocumentNode.root(this);
            String version = top.get("openapi").or(top.get("swagger")).text();
            if (!version.matches("[23](\\..*)?")) {
                throw new InvalidDocument(
                        displayName,
                        version.isEmpty()
                                ? "this is no OpenAPI document: it has neither 'openapi' nor 'swagger' at its top"
                                : "version " + version + " is not known; import reads OpenAPI 3 and Swagger 2");
            }
            return top;
        }
    }

    private final Map<URI, Optional<Document>> documents = new HashMap<>();
    private final Set<String> unfollowed = new TreeSet<>();

    /** Reads a file or a URL that the user named. */
    public Document open(String source) {
        boolean remote = source.matches("(?is)https?://.*");
        String displayName = remote ? withoutCredentials(source) : source;
        try {
            URI location = remote
                    ? URI.create(Percent.encodeIllegal(source))
                    : Path.of(source).toAbsolutePath().normalize().toUri();
            Optional<Document> known = documents.getOrDefault(location, Optional.empty());
            if (known.isPresent()) {
                return known.get();
            }
            Document document = new Document(
                    this,
                    location,
                    displayName,
                    remote ? DocumentDownloader.download(location, displayName) : read(Path.of(source), displayName));
            documents.put(location, Optional.of(document));
            return document;
        } catch (IllegalArgumentException broken) {
            throw new InvalidDocument(displayName, "this is no valid " + (remote ? "URL" : "path"));
        }
    }

    /**
     * Resolves the part of a {@code $ref} before its {@code #}. Returns null if that document is off limits or missing.
     */
    @Nullable
    Document resolve(Document from, String reference) {
        Document found;
        try {
            URI relative = URI.create(Percent.encodeIllegal(reference));
            URI location = from.location.resolve(relative).normalize();
            boolean local = !relative.isAbsolute() && !reference.startsWith("/") && "file".equals(location.getScheme());
            found = (local
                            ? documents.computeIfAbsent(location, this::neighbour)
                            : documents.getOrDefault(location, Optional.empty()))
                    .orElse(null);
        } catch (IllegalArgumentException broken) {
            found = null;
        }
        if (found == null) {
            unfollowed.add(withoutCredentials(reference));
        }
        return found;
    }

    /** The documents that a {@code $ref} named, and that were not read. */
    public Set<String> unfollowed() {
        return unfollowed;
    }

    private Optional<Document> neighbour(URI location) {
        Path file = Path.of(location);
        return Files.isRegularFile(file)
                ? Optional.of(new Document(this, location, file.toString(), read(file, file.toString())))
                : Optional.empty();
    }

    private static byte[] read(Path file, String displayName) {
        try {
            return Files.readAllBytes(file);
        } catch (NoSuchFileException missing) {
            throw new InvalidDocument(displayName, "cannot be read: no such file");
        } catch (IOException failure) {
            throw new InvalidDocument(
                    displayName,
                    "cannot be read: "
                            + (failure instanceof AccessDeniedException ? "permission denied" : failure.getMessage()));
        }
    }

    private static String withoutCredentials(String url) {
        return url.replaceFirst("//[^/]*@", "//").replaceFirst("(?s)\\?.*", "");
    }
}
