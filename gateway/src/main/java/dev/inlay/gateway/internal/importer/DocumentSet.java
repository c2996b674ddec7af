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
 * The documents of one import. A {@code $ref} may lead to a source that the user named, or from a file to a file by a
 * relative path. Nothing else is ever opened.
 */
final class DocumentSet {
    /** A document; {@code shown} is its name, with no credentials in it. */
    static final class Document {
        final DocumentSet library;
        final URI location;
        final String shown;
        final @Nullable Object root;

        private Document(DocumentSet library, URI location, String shown, byte[] bytes) {
            this.library = library;
            this.location = location;
            this.shown = shown;
            this.root = DocumentParser.parse(bytes, shown);
        }
    }

    private final Map<URI, Optional<Document>> documents = new HashMap<>();
    private final Set<String> unfollowed = new TreeSet<>();

    /** Reads a file or a URL that the user named. */
    Document open(String source) {
        boolean remote = source.matches("(?is)https?://.*");
        String shown = remote ? withoutCredentials(source) : source;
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
                    shown,
                    remote ? DocumentDownloader.download(location, shown) : read(Path.of(source), shown));
            documents.put(location, Optional.of(document));
            return document;
        } catch (IllegalArgumentException broken) {
            throw new InvalidDocument(shown, "this is no valid " + (remote ? "URL" : "path"));
        }
    }

    /** The document that the part of a {@code $ref} before its {@code #} names; null if it may not or cannot be read. */
    @Nullable
    Document beside(Document from, String reference) {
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
    Set<String> unfollowed() {
        return unfollowed;
    }

    private Optional<Document> neighbour(URI location) {
        Path file = Path.of(location);
        return Files.isRegularFile(file)
                ? Optional.of(new Document(this, location, file.toString(), read(file, file.toString())))
                : Optional.empty();
    }

    private static byte[] read(Path file, String shown) {
        try {
            return Files.readAllBytes(file);
        } catch (NoSuchFileException missing) {
            throw new InvalidDocument(shown, "cannot be read: no such file");
        } catch (IOException failure) {
            throw new InvalidDocument(
                    shown,
                    "cannot be read: "
                            + (failure instanceof AccessDeniedException ? "permission denied" : failure.getMessage()));
        }
    }

    private static String withoutCredentials(String url) {
        return url.replaceFirst("//[^/]*@", "//").replaceFirst("(?s)\\?.*", "");
    }
}
