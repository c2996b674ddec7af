package dev.inlay.internal.config;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;
import org.snakeyaml.engine.v2.nodes.Node;

/**
 * A routes file's text exactly as it was saved, with its byte-order mark and line endings, and the place of each YAML
 * node in that text. It is for tools that edit the file.
 */
public final class YamlSource {
    private final Charset charset;
    private final String text;
    private final Node root;
    /** For each code point that the parser saw, and for the end, its index in the text. */
    private final int[] offsets;

    /** @throws InvalidRoutesFile if the bytes are not one YAML document */
    public YamlSource(Path file, byte[] bytes) {
        this.root = YamlParser.parse(bytes, new SourceFile(file, Map.of()));
        this.charset = YamlParser.charset(bytes);
        this.text = new String(bytes, charset);
        // The parser sees no byte-order mark, and one line feed for each CRLF.
        this.offsets = IntStream.rangeClosed(text.startsWith("\uFEFF") ? 1 : 0, text.length())
                .filter(i -> i == text.length()
                        || !(Character.isLowSurrogate(text.charAt(i)) || text.startsWith("\r\n", i - 1)))
                .toArray();
    }

    public Node root() {
        return root;
    }

    public String text() {
        return text;
    }

    /** The index at which a node starts, with its anchor and tag. An alias has the place of its anchor. */
    public int start(Node node) {
        return offsets[node.getStartMark().orElseThrow().getIndex()];
    }

    public int end(Node node) {
        return offsets[node.getEndMark().orElseThrow().getIndex()];
    }

    /** Encodes a text as this file is encoded. */
    public byte[] encode(String edited) {
        return edited.getBytes(charset);
    }
}
